package check

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/random/made/app"
	"github.com/waaseyaa/accessgen/integration/random/made/authz"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/accesstest"
	"github.com/waaseyaa/accessgen/runtime/query"
)

type lister interface {
	Where(context.Context, access.Account, access.Operation) (query.Cond, error)
	Candidates(context.Context, access.Account, access.Operation) (query.Cond, error)
}

// A kind is one entity type. It is exact if its policies keep to the supported grammar.
type kind struct {
	id    string
	exact bool
	lists lister
	make  func(app.Cols) access.Entity
}

var operations = []access.Operation{access.View, access.Update, access.Delete, "publish", "misspelt"}

func setUp(t *testing.T) (*authz.Access, []app.Cols, []access.Account) {
	az, err := authz.New(policies())
	if err != nil {
		t.Fatal(err)
	}
	d := dice{rand.New(rand.NewPCG(seed, 1))}
	rows := make([]app.Cols, 120)
	for i := range rows {
		rows[i] = d.row(int64(i))
	}
	return az, rows, d.accounts()
}

func TestSQLite(t *testing.T)   { agree(t, testdb.SQLite(t)) }
func TestPostgres(t *testing.T) { agree(t, testdb.Postgres(t)) }
func TestMySQL(t *testing.T)    { agree(t, testdb.MySQL(t)) }

func agree(t *testing.T, db *testdb.DB) {
	az, rows, accounts := setUp(t)
	fill(t, db, rows)
	for _, k := range kinds(az) {
		fetch := func(ctx context.Context, cond query.Cond) (found []access.Entity, err error) {
			where, args := cond.SQL(db.Dialect, query.Table("x"))
			selected, err := db.QueryContext(ctx, "SELECT id FROM things x WHERE "+where, args...)
			if err != nil {
				return nil, err
			}
			defer selected.Close()
			for selected.Next() {
				var id int
				if err := selected.Scan(&id); err != nil {
					return nil, err
				}
				found = append(found, k.make(rows[id]))
			}
			return found, selected.Err()
		}
		lists := accesstest.Lists[access.Entity]{Handler: az.Handler(), Candidates: k.lists.Candidates, Fetch: fetch}
		ops := slices.Clone(operations)
		for _, p := range az.Manifest().Policies {
			for _, ability := range p.Abilities {
				if p.EntityTypes[0] == k.id && !slices.Contains(ops, access.Operation(ability)) {
					ops = append(ops, access.Operation(ability))
				}
			}
		}
		for _, a := range accounts {
			if lists.Agree(t, a, ops...); t.Failed() {
				t.Fatalf("see app/%s.go", k.id)
			}
		}
	}
}

func TestExact(t *testing.T) {
	az, rows, accounts := setUp(t)
	var asked, split, inexact, narrowed int
	for _, k := range kinds(az) {
		for _, op := range operations[:3] {
			for _, a := range accounts {
				_, err := k.lists.Where(t.Context(), a, op)
				wide, _ := k.lists.Candidates(t.Context(), a, op)
				if err != nil && (k.exact || !errors.Is(err, query.ErrInexact)) || wide.Exact() != (err == nil) {
					t.Errorf("%s, %s by %+v: %v", k.id, op, a, err)
				}
				if err != nil {
					inexact++
					if wide.String() != "TRUE" {
						narrowed++
					}
				}
				allowed := func(c app.Cols) bool { return az.Handler().Check(t.Context(), a, op, k.make(c)).IsAllowed() }
				if asked++; slices.ContainsFunc(rows, allowed) && slices.ContainsFunc(rows, func(c app.Cols) bool { return !allowed(c) }) {
					split++
				}
			}
		}
		for _, e := range az.Manifest().Entities {
			if e.ID == k.id && k.exact && !(e.Exact["view"] && e.Exact["update"] && e.Exact["delete"]) {
				t.Errorf("the manifest has %s as %v", k.id, e.Exact)
			}
		}
	}
	t.Logf("of %d lists, %d have both allowed and denied rows, and %d are inexact, %d of them narrower than TRUE", asked, split, inexact, narrowed)
	if split < asked/5 || narrowed == 0 {
		t.Error("that proves too little")
	}
}
