package fitting

import (
	"testing"

	"xorm.io/xorm"
	"xorm.io/xorm/core"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// This takes the conditions of GORM's models, as TestSquirrel does. Package orms tests xorm's own.
func TestXorm(t *testing.T) {
	az := newAccess(t)
	testdb.Each(t, func(t *testing.T, db *testdb.DB) {
		createTables(t, db)
		// xorm parses the address for the name of the database, and uses the pool that it is handed.
		driver, address := "sqlite", "test.db"
		if db.Dialect == query.Postgres {
			driver, address = "pgx", "postgres:///test"
		}
		engine, err := xorm.NewEngineWithDB(driver, address, core.FromDB(db.DB))
		if err != nil {
			t.Fatal(err)
		}
		eachViewer(t, az.GormDoc.Where, func(t *testing.T, cond query.Cond, want []int64) {
			docs := func() *xorm.Session { return engine.Table("docs").Select("docs.id").OrderBy("docs.id") }
			var ids, joined []int64
			err := xormWhere(docs(), db.Dialect, cond).Find(&ids)
			expect(t, "list", ids, err, want)

			session := docs().Join("LEFT", "projects", "projects.id = docs.project_id").
				Where("title = ?", odd).Or("owner = ?", "owner")
			err = xormWhere(session, db.Dialect, cond).And("docs.id <> ?", 2).Find(&joined)
			expect(t, "between arguments", joined, err, among(want, 1, 5, 7, 9))
		})
	})
}
