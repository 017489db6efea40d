package check

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/lookups/made/app"
	"github.com/waaseyaa/accessgen/integration/lookups/made/authz"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/accesstest"
	"github.com/waaseyaa/accessgen/runtime/query"
)

func TestSQLite(t *testing.T)   { compare(t, testdb.SQLite, 1, 2, 3, 4, 5, 6) }
func TestPostgres(t *testing.T) { compare(t, testdb.Postgres, 8) }
func TestMySQL(t *testing.T)    { compare(t, testdb.MySQL, 10) }
func TestMariaDB(t *testing.T)  { compare(t, testdb.MariaDB, 12) }

func compare(t *testing.T, newDB func(testing.TB) *testdb.DB, seeds ...uint64) {
	// outcomes holds, for each operation, whether some decision allowed and whether some did not.
	outcomes := map[string]map[bool]bool{}
	for _, seed := range seeds {
		w := seeded(t, newDB(t), seed)
		az := w.access(app.SQL{Querier: w})
		for _, e := range az.Manifest().Entities {
			if e.ID != "page" && e.ID != "ticket" {
				continue
			}
			for _, op := range slices.Sorted(maps.Keys(e.Exact)) {
				name := e.ID + "." + op
				if e.Exact[op] == strings.HasPrefix(op, "inexact") {
					t.Errorf("%s: the manifest says that exact is %v", name, e.Exact[op])
				}
				if outcomes[name] == nil {
					outcomes[name] = map[bool]bool{}
				}
				for id := range int64(users) {
					w.list(az, e.ID, op, &app.User{ID: id, Teams: []int64{id, 3 - id}}, outcomes[name])
				}
			}
		}
	}
	for name, seen := range outcomes {
		hasRule := name != "page.update" && name != "page.delete"
		if len(seeds) > 1 && len(seen) < 2 && hasRule && !strings.Contains(name, "inexact") {
			t.Errorf("%s: every decision was the same, which shows nothing", name)
		}
	}
}

// list holds one list to the decision on each row.
func (w *world) list(az *authz.Access, entity, op string, u *app.User, outcomes map[bool]bool) {
	t, table, row := w.t, entity+"s", reflect.TypeFor[app.Page]()
	candidates, exactly := az.Page.Candidates, az.Page.Where
	if entity == "ticket" {
		row, candidates, exactly = reflect.TypeFor[app.Ticket](), az.Ticket.Candidates, az.Ticket.Where
	}
	cond, err := candidates(w.context(), u, access.Operation(op))
	if err != nil || cond.Exact() == strings.HasPrefix(op, "inexact") {
		_, why := exactly(w.context(), u, access.Operation(op))
		t.Errorf("%s.%s: exact is %v: %v", entity, op, cond.Exact(), why)
		return
	}
	// Each account gets another plan.
	options := [][]query.Option{nil, {query.Table(table)}, {query.FewRows()}, {query.Table(table), query.FewRows()}}
	where, args := cond.SQL(w.db.Dialect, options[u.ID]...)
	selected := map[int64]bool{}
	for _, found := range w.read(row, table, where, args) {
		selected[found.FieldByName("ID").Int()] = true
	}
	for _, found := range w.read(row, table, "1 = 1", nil) {
		allowed := w.allows(az, u, op, found.Addr().Interface().(access.Entity))
		outcomes[allowed] = true
		if is := selected[found.FieldByName("ID").Int()]; allowed && !is || !allowed && is && cond.Exact() {
			t.Errorf("%s.%s for %d: allowed is %v, and selected %v\n%+v\n%s\n%v",
				entity, op, u.ID, allowed, is, found, where, args)
			return
		}
	}
}

// allows takes a panic for a refusal.
func (w *world) allows(az *authz.Access, u *app.User, op string, e access.Entity) (allowed bool) {
	defer func() { _ = recover() }()
	return az.Handler().Check(w.context(), u, access.Operation(op), e).IsAllowed()
}

func TestCauses(t *testing.T) {
	w := emptyWorld(t, testdb.SQLite(t))
	az := w.access(app.SQL{Querier: w})
	for op, want := range map[access.Operation]string{
		"equal":          "Store.Project may wrap the error of a missing row; test it with errors.Is(err, ErrNoRows)",
		"asserted":       "test it with errors.As, for app.ErrNotExist",
		"other_field":    "it may set Role, which the directive of Store.Member does not name",
		"nil_key":        "it may pass a nil pointer as the key UserID",
		"relation":       "a lookup finds only the columns of a row, and Org is none",
		"needs_relation": "the decision on project may need a relation",
		"where":          "the where method of Store.RiskyGrants may panic",
		"unmarked":       "//waaseyaa:lookup by=ProjectID,UserID table=members missing=sql.ErrNoRows",
		"driver":         "if unmarkedProject only reads one table, mark it //waaseyaa:lookup by=ID missing=sql.ErrNoRows",
	} {
		_, err := az.Page.Where(w.context(), &app.User{ID: 1}, "inexact_"+op)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", op, err, want)
		}
	}
}

// forgetful finds no member, whatever its directive says.
type forgetful struct{ app.Store }

func (forgetful) Member(context.Context, app.MemberParams) (*app.Member, error) { return nil, nil }

// generous finds a member where the table has none.
type generous struct{ app.Store }

func (generous) Member(_ context.Context, arg app.MemberParams) (*app.Member, error) {
	return &app.Member{ProjectID: arg.ProjectID, UserID: arg.UserID}, nil
}

type recorder struct {
	testing.TB
	failed bool
}

func (r *recorder) Errorf(string, ...any) { r.failed = true }

func TestBrokenPromise(t *testing.T) {
	w := emptyWorld(t, testdb.SQLite(t))
	w.insert("projects", 1, 1, 1, false, false)
	w.insert("members", 1, 1, 0, 0)
	w.insert("pages", 1, 1, 1, 1, nil, nil, false, "")
	w.insert("pages", 2, 2, 1, 1, nil, nil, false, "")
	w.insert("projects", 3, 1, 1, false, false)
	w.insert("pages", 3, 3, 1, 1, nil, nil, false, "")
	fetch := func(_ context.Context, cond query.Cond) (pages []*app.Page, _ error) {
		where, args := cond.SQL(query.SQLite)
		return pages, w.Select(&pages, "pages", where, args...)
	}
	sound := app.SQL{Querier: w}
	for store, want := range map[app.Store]bool{sound: false, forgetful{sound}: true, generous{sound}: true} {
		az, r := w.access(store), &recorder{TB: t}
		accesstest.Lists[*app.Page]{Handler: az.Handler(), Candidates: az.Page.Candidates, Fetch: fetch}.
			Agree(r, &app.User{ID: 1}, access.View)
		if r.failed != want {
			t.Errorf("%T: Agree failed: %v, want %v", store, r.failed, want)
		}
	}
}

// A list of what a member may see reads that member's rows, and no table from end to end.
func TestStartsFromAccount(t *testing.T) {
	w := emptyWorld(t, testdb.Postgres(t))
	for _, statement := range []string{
		"INSERT INTO projects SELECT n, 1, 1, false, false FROM generate_series(1, 5000) n",
		"INSERT INTO members SELECT n % 5000, n / 3, 0, 0 FROM generate_series(1, 15000) n",
		"INSERT INTO pages SELECT n, n % 5000, 1, 1, NULL, NULL, false, '' FROM generate_series(1, 20000) n",
		"INSERT INTO agents SELECT n, n % 5000, n / 3, NULL FROM generate_series(1, 15000) n",
		"INSERT INTO tickets SELECT n, n % 5000 FROM generate_series(1, 20000) n",
		"CREATE INDEX ON members (user_id)", "CREATE UNIQUE INDEX ON members (project_id, user_id)",
		"CREATE INDEX ON pages (project_id)", "CREATE INDEX ON agents (user_id)", "CREATE INDEX ON tickets (queue_id)",
		"ANALYZE projects, members, pages, agents, tickets",
	} {
		w.db.Run(t, statement)
	}
	az := w.access(app.SQL{Querier: w})
	pages, _ := az.Page.Where(t.Context(), &app.User{ID: 7}, access.View)
	tickets, _ := az.Ticket.Where(t.Context(), &app.User{ID: 7}, access.View)
	for table, cond := range map[string]query.Cond{"pages": pages, "tickets": tickets} {
		where, args := cond.SQL(query.Postgres)
		var plan string
		row := w.db.QueryRowContext(t.Context(), "EXPLAIN (FORMAT YAML, COSTS OFF) SELECT * FROM "+table+" WHERE "+where, args...)
		if err := row.Scan(&plan); err != nil {
			t.Fatal(err)
		}
		if t.Log(where); strings.Contains(plan, "Seq Scan") || !strings.Contains(plan, "_user_id_idx") {
			t.Errorf("%s: the plan does not start from the account\n%s", table, plan)
		}
	}
}
