package lists

import (
	"testing"

	"github.com/waaseyaa/accessgen/integration/lists/snippet"
)

func TestDocsShowTheTestedSource(t *testing.T) {
	snippet.Shown(t, "../../docs/list-queries.md", "sql.go", "pgx.go", "gorm.go", "internal/wiki/policy.go")
}
