package guard

import (
	"testing"

	"github.com/waaseyaa/accessgen/adapters/gormauth"
	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/guard/internal/officedb"
)

// No rule of a team takes a context, and those of a goal only delegate with it.
func TestGuardedDecisionsDoNotAllocate(t *testing.T) {
	db := officedb.Open(t, officedb.Kinds[0].Open(t))
	if err := db.ORM.Use(gormauth.New(db.Az)); err != nil {
		t.Fatal(err)
	}
	ctx, goal := t.Context(), &office.Goal{TeamID: 1, Team: &office.Team{ID: 1}}
	for range 2 {
		allocations := testing.AllocsPerRun(100, func() {
			if !db.Az.Team.View(ctx, officedb.Bob, goal.Team).IsAllowed() ||
				!db.Az.Goal.View(ctx, officedb.Bob, goal).IsAllowed() {
				t.Error("refused")
			}
		})
		if allocations != 0 {
			t.Errorf("the decisions made %v allocations", allocations)
		}
		db.Az.Handler().SetObserver(nil) // This works out the direct path anew.
	}
}
