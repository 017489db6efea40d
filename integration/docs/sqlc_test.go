package docs

import (
	"path/filepath"
	"slices"
	"testing"
)

func TestThePageShowsTheQueriesThatSqlcCompiled(t *testing.T) {
	queries := read(t, "../fitting/sqlc/query.sql")
	if !slices.ContainsFunc(readPage(t, "docs/fitting-in.md").blocks, func(b block) bool { return b.code == queries }) {
		t.Errorf("docs/fitting-in.md should have a block with:\n%s", queries)
	}
}

// The page says that moving a service changes nothing that sqlc reads or writes.
func TestTheMovedServiceHasTheModelsThatItStartedWith(t *testing.T) {
	service := filepath.Join(root, "examples/projects")
	for _, name := range []string{
		"sqlc.yaml", "schema.sql", "seed.sql", "query.sql", "db/db.go", "db/models.go", "db/query.sql.go",
	} {
		if read(t, filepath.Join(service, name)) != read(t, filepath.Join(service, "testdata/start", name)) {
			t.Errorf("examples/projects/%s differs from the one in testdata/start; copy it there", name)
		}
	}
}
