package guard

import (
	"testing"
	"time"

	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/adapters/gormauth"
	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/guard/internal/officedb"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// BenchmarkPageWithHiddenFields takes turns between the guard and a hand-written scope, and reports their ratio.
func BenchmarkPageWithHiddenFields(b *testing.B) {
	for _, kind := range officedb.Kinds {
		b.Run(kind.Name, func(b *testing.B) {
			db, rows := officedb.Open(b, kind.Open(b)), officedb.Seed()
			for id := range int64(200) {
				rows.Docs = append(rows.Docs, office.Doc{ID: 100 + id, OrgID: 1 + id%2, OwnerID: 1 + id%3, Secret: "s"})
			}
			db.Fill(b, rows)
			if err := db.ORM.Use(gormauth.New(db.Az)); err != nil {
				b.Fatal(err)
			}
			ctx := access.WithAccount(b.Context(), officedb.Bob)
			page := func(tx *gorm.DB) (docs []office.Doc) {
				if err := tx.Order("id").Limit(50).Find(&docs).Error; err != nil || len(docs) != 50 {
					b.Fatal(len(docs), err)
				}
				return docs
			}
			var guarded, byHand time.Duration
			for b.Loop() {
				start := time.Now()
				page(db.ORM.WithContext(ctx))
				middle := time.Now()
				byHandPage(b, db, page)
				guarded, byHand = guarded+middle.Sub(start), byHand+time.Since(middle)
			}
			b.ReportMetric(float64(guarded)/float64(byHand), "ratio")
		})
	}
}

// byHandPage scopes by Where. It hides the fields in SQL too, which costs less than loading what their rule needs.
func byHandPage(b *testing.B, db *officedb.DB, page func(*gorm.DB) []office.Doc) {
	b.Helper()
	cond, err := db.Az.Doc.Where(b.Context(), officedb.Bob, access.View)
	if err != nil {
		b.Fatal(err)
	}
	text, args := cond.SQL(db.Dialect, query.Table("docs"), query.QuestionMarks())
	const shown = "CASE WHEN owner_id = @me OR EXISTS (SELECT 1 FROM memberships m WHERE m.org_id = docs.org_id " +
		"AND m.user_id = @me AND m.deleted_at IS NULL AND m.role = 'admin') THEN "
	const columns = "id, org_id, folder_id, owner_id, title, score, draft, public, locked, status, slug, created_at, " +
		"updated_at, deleted_at, " + shown + "secret END AS secret, " + shown + "budget END AS budget"
	page(db.Plain.WithContext(b.Context()).Select(columns, map[string]any{"me": officedb.Bob.ID}).Where(text, args...))
}
