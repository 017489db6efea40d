package lookups_test

import (
	"testing"

	_ "gorm.io/gorm" // so that it is at hand offline

	_ "github.com/waaseyaa/accessgen/integration/internal/testdb" // so that its drivers are too
	"github.com/waaseyaa/accessgen/integration/internal/testmodule"
)

func TestListsAgreeWithDecisions(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles a module")
	}
	m := testmodule.FromTestdata(t, t.TempDir(), "lookups")
	m.Generate(t)
	m.Check(t, []string{"SQLite", "Postgres", "MySQL", "MariaDB", "Causes", "BrokenPromise", "StartsFromAccount"})
}
