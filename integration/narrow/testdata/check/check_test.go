package check

import (
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/narrow/made/app"
	"github.com/waaseyaa/accessgen/integration/narrow/made/authz"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/guard"
)

const orgs = 12

func TestSQLite(t *testing.T)   { compare(t, testdb.SQLite(t)) }
func TestPostgres(t *testing.T) { compare(t, testdb.Postgres(t)) }
func TestMySQL(t *testing.T)    { compare(t, testdb.MySQL(t)) }
func TestMariaDB(t *testing.T)  { compare(t, testdb.MariaDB(t)) }

// seed gives organisation n its n-1 members, so that the first has none.
func seed(t *testing.T, db *testdb.DB) (*authz.Access, []guard.Entity) {
	db.Run(t, "CREATE TABLE orgs (id BIGINT PRIMARY KEY)")
	db.Run(t, "CREATE TABLE guests (org_id BIGINT, member_id BIGINT)")
	db.Run(t, `CREATE TABLE members (id BIGINT PRIMARY KEY, org_id BIGINT, user_id INTEGER, team BIGINT, home_id BIGINT,
		level INTEGER, role VARCHAR(9), email VARCHAR(9), deputy BIGINT, sponsor BIGINT)`)
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(values ...string) string { return values[random.IntN(len(values))] }
	var ids, members []string
	for org := 1; org <= orgs; org++ {
		ids = append(ids, fmt.Sprintf("(%d)", org))
		for range org - 1 {
			members = append(members, fmt.Sprintf("(%d, %d, %s, %d, %s, %d, '%s', '%s', %s, %s)", len(members)+1, org,
				pick("0", "1", "2", "3", "257", "-1"), random.IntN(4), pick("0", "1", "1", "1", "99"), random.IntN(4),
				pick("owner", "member", "banned"), pick("", "a", "A", "a ", "b''"),
				pick("NULL", "1", "2", "3"), pick("NULL", "1", "2")))
		}
	}
	db.Run(t, "INSERT INTO orgs VALUES "+strings.Join(ids, ", "))
	db.Run(t, "INSERT INTO members VALUES "+strings.Join(members, ", "))
	db.Run(t, "INSERT INTO guests SELECT org_id - 1, id FROM members")
	az, err := authz.New(authz.Policies{})
	must(t, err)
	entities, err := guard.Entities(az)
	must(t, err)
	return az, slices.DeleteFunc(entities, func(e guard.Entity) bool { return e.ID == "org" })
}

func user(id int64, email string, boss *app.User, teams ...int64) *app.User {
	u := &app.User{Base: app.Base{ID: id}, Level: 1, Small: int8(id), Teams: teams, Boss: boss}
	u.Contact.Email = email
	return u
}

// load returns a row in each organisation, and how many members they hold. With no account it loads in full.
func load(t *testing.T, db *testdb.DB, e guard.Entity, a *access.Account) (rows []access.Entity, members int) {
	for id := range int64(orgs) {
		row := reflect.New(e.Go)
		row.Elem().Field(0).SetInt(id + 1)
		row.Elem().Field(1).SetInt(id + 1)
		rows = append(rows, row.Interface().(access.Entity))
	}
	if a == nil {
		// An account in the context narrows nothing.
		must(t, e.Load(access.WithAccount(t.Context(), user(1, "a", nil)), db, db.Dialect, access.Update, rows...))
	} else {
		must(t, e.LoadFor(t.Context(), *a, db, db.Dialect, access.Update, rows...))
	}
	for _, row := range rows {
		org := reflect.ValueOf(row).Elem().Field(2).Interface().(*app.Org)
		members += len(org.Members) + len(org.Guests)
	}
	return rows, members
}

// decide returns all that the policies say of a row, with their reasons and panics.
func decide(ctx context.Context, h *access.Handler, a access.Account, row access.Entity) (said []string) {
	for _, ask := range []func() any{
		func() any { return h.Check(ctx, a, access.View, row) },
		func() any { return h.Check(ctx, a, access.Update, row) },
		func() any { return h.CheckField(ctx, a, access.FieldEdit, row, "org_id") },
		func() any { return h.CheckWrite(ctx, a, nil, row) },
		func() any { return h.CheckWriteAccess(ctx, a, row, row) },
	} {
		func() {
			defer func() { said = append(said, fmt.Sprint(recover())) }()
			said = append(said, fmt.Sprint(ask()))
		}()
	}
	return said
}

func compare(t *testing.T, db *testdb.DB) {
	az, entities := seed(t, db)
	usual := user(1, "a", user(2, "", nil), 2)
	accounts := []access.Account{
		usual, user(2, "b'", nil), user(3, "A", usual, 0, 1), user(0, "", nil), user(-1, "a\x00\xff", nil),
		user(1<<40, "z", nil), &app.Robot{User: *user(9, "z", nil)}, nil, (*app.User)(nil),
	}
	for _, e := range entities {
		full, all := load(t, db, e, nil)
		for i, a := range accounts {
			rows, some := load(t, db, e, &a)
			isWhole := strings.HasPrefix(e.ID, "whole")
			if isWhole && some != all || !isWhole && a == usual && some >= all {
				t.Errorf("%s: %d of %d members were loaded for account %d", e.ID, some, all, i)
			}
			for j := range rows {
				got, want := decide(t.Context(), az.Handler(), a, rows[j]), decide(t.Context(), az.Handler(), a, full[j])
				if !slices.Equal(got, want) {
					t.Errorf("%s, account %d, row %d: got %q, and after a full load %q", e.ID, i, j+1, got, want)
				}
			}
		}
	}
}

// added is a policy for one entity type, of which the generator knows nothing.
type added string

func (p added) AppliesTo(entityType string) bool { return entityType == string(p) }

func (added) Access(context.Context, access.Account, access.Operation, access.Entity) access.Result {
	return access.Result{}
}

func (added) CreateAccess(context.Context, access.Account, string, string) access.Result {
	return access.Result{}
}

func TestAddedPolicy(t *testing.T) {
	db := testdb.SQLite(t)
	az, entities := seed(t, db)
	var a access.Account = user(1, "a", nil)
	for _, c := range []struct{ addedTo, loaded string }{{"narrowhelper", "narrowhelper"}, {"org", "narrowdelegate"}} {
		e := entities[slices.IndexFunc(entities, func(e guard.Entity) bool { return e.ID == c.loaded })]
		_, all := load(t, db, e, nil)
		_, before := load(t, db, e, &a)
		az.Handler().AddPolicy(added(c.addedTo))
		if _, after := load(t, db, e, &a); before >= all || after != all {
			t.Errorf("of %d members, %s loads %d, and %d once %s has a new policy", all, e.ID, before, after, c.addedTo)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
