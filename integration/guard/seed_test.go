package guard

import (
	"testing"

	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/guard/internal/officedb"
)

// The other tests trust Dump to show a change, and Reset to undo it.
func TestDumpShowsAWriteAndResetUndoesIt(t *testing.T) {
	officedb.Each(t, func(t *testing.T, db *officedb.DB) {
		before := db.Dump(t)
		if err := db.Plain.Create(&office.Doc{OrgID: 1, Title: "new"}).Error; err != nil {
			t.Fatal(err)
		}
		if db.Dump(t) == before {
			t.Error("the dump does not show a new doc")
		}
		db.Reset(t)
		if after := db.Dump(t); after != before {
			t.Errorf("after Reset:\n%s\nwant:\n%s", after, before)
		}
	})
}
