package check

import (
	"context"
	"errors"
	"os"
	"slices"
	"testing"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/orms/made/authz"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/manifest"
	"github.com/waaseyaa/accessgen/runtime/query"
	"github.com/waaseyaa/accessgen/runtime/schema"
	"github.com/waaseyaa/accessgen/runtime/user"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eachDatabase(t *testing.T, test func(*testing.T, *testdb.DB)) {
	testdb.Each(t, test)
	t.Run("mysql", func(t *testing.T) { test(t, testdb.MySQL(t)) })
}

type candidates func(context.Context, access.Account, access.Operation) (query.Cond, error)

// agree holds the list of each operation to the decisions on the rows, which are in the order of their ids from 1.
func agree[E access.Entity](t *testing.T, az *authz.Access, of candidates, rows []E, list func(query.Cond) []int64) {
	entities := readManifest(t).Entities
	at := slices.IndexFunc(entities, func(e manifest.Entity) bool { return e.ID == rows[0].EntityTypeID() })
	for name, exact := range entities[at].Exact {
		op := access.Operation(name)
		var allowed []int64
		for i, row := range rows {
			if az.Handler().Check(t.Context(), user.Anonymous(), op, row).IsAllowed() {
				allowed = append(allowed, int64(i+1))
			}
		}
		cond, err := of(t.Context(), user.Anonymous(), op)
		must(t, err)
		listed := list(cond)
		if !exact {
			listed = slices.DeleteFunc(listed, func(id int64) bool { return !slices.Contains(allowed, id) })
		}
		if !slices.Equal(listed, allowed) || exact && !cond.Exact() {
			t.Errorf("%s: allowed %v and listed %v, by %s", op, allowed, listed, cond)
		}
		isStandard := slices.Contains([]string{"view", "create", "update", "delete"}, name)
		if exact && !isStandard && (len(allowed) == 0 || len(allowed) == len(rows)) {
			t.Errorf("%s does not tell the rows apart", op)
		}
	}
}

func readManifest(t *testing.T) *manifest.Manifest {
	data, err := os.ReadFile("authz/access.manifest.json")
	must(t, err)
	m, err := manifest.Parse(data)
	must(t, err)
	return m
}

// checkSchema fails on a mismatch in one of the tables. The other models of the module are not in the database.
func checkSchema(t *testing.T, db *testdb.DB, tables ...string) {
	var found *schema.Error
	if err := authz.CheckSchema(t.Context(), db, db.Dialect); !errors.As(err, &found) {
		t.Fatal(err)
	}
	for _, m := range found.Mismatches {
		if slices.Contains(tables, m.Table) {
			t.Error(m)
		}
	}
}
