package guard

import (
	"errors"
	"fmt"
	"testing"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/adapters/gormauth"
	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/guard/internal/officedb"
	"github.com/waaseyaa/accessgen/runtime/access"
)

// showTeam gives a team's id, and a letter for each relation that is not zero.
func showTeam(team *office.Team) string {
	text := fmt.Sprint(team.ID)
	for i, set := range []bool{team.Room != nil, team.Goals != nil, team.Skills != nil} {
		if set {
			text += "rgs"[i : i+1]
		}
	}
	return text
}

func TestHiddenRelations(t *testing.T) {
	officedb.Each(t, func(t *testing.T, db *officedb.DB) {
		// Bob leads teams 1 and 3, and 3 is closed. All share a room and a skill.
		err := errors.Join(db.Plain.AutoMigrate(&office.Team{}, &office.Goal{}), db.ORM.Use(gormauth.New(db.Az)))
		for i, lead := range []int64{officedb.Bob.ID, 99, officedb.Bob.ID} {
			id := int64(i + 1)
			err = errors.Join(err, db.Plain.Create(&office.Team{
				ID: id, LeadID: lead, Closed: id == 3,
				Room: &office.Room{ID: 1}, Goals: []office.Goal{{ID: id}}, Skills: []office.Skill{{ID: 1}},
			}).Error)
		}
		if err != nil {
			t.Fatal(err)
		}
		checkRelations(t, db.ORM.WithContext(access.WithAccount(t.Context(), officedb.Bob)))
	})
}

func checkRelations(t *testing.T, tx *gorm.DB) {
	t.Helper()
	for want, query := range map[string]*gorm.DB{
		"[1rgs 2]":         tx.Preload(clause.Associations),
		"[1r 2]":           tx.Joins("Room"),
		"[1r]":             tx.InnerJoins("Room"),
		"[1g 2]":           tx.Select("id").Preload("Goals"),
		"[1]":              tx.Where("id IN (SELECT team_id FROM team_skills)"),
		"[1rgs 2rgs 3rgs]": systemOf(tx).Joins("Room").Preload("Goals").Preload("Skills"),
	} {
		var teams []*office.Team
		err := query.Order("teams.id").Find(&teams).Error
		var got []string
		for _, team := range teams {
			got = append(got, showTeam(team))
		}
		if err != nil || fmt.Sprint(got) != want {
			t.Errorf("got %v, %v; want %s", got, err, want)
		}
	}
	for i, query := range []*gorm.DB{
		tx.Joins("Team.Room"), tx.Preload("Team.Room"), tx.Joins("Team").Preload("Team.Room"),
	} {
		var goals []office.Goal
		err := query.Order("goals.id").Find(&goals).Error
		if err != nil || showTeam(goals[0].Team)+showTeam(goals[1].Team) != "1r2" || goals[2].Team != nil {
			t.Errorf("nested query %d gave %v, %v", i, goals, err)
		}
	}
	for id, want := range map[int64]int{1: 1, 2: 0, 3: 0} {
		for _, name := range []string{"Goals", "Skills"} {
			var found []struct{ ID int64 }
			err := tx.Model(&office.Team{ID: id}).Association(name).Find(&found)
			counted := tx.Model(&office.Team{ID: id}).Association(name)
			if n := counted.Count(); err != nil || counted.Error != nil || len(found) != want || n != int64(want) {
				t.Errorf("%s of team %d: found %v, %v; counted %d, %v", name, id, found, err, n, counted.Error)
			}
		}
	}
	var keyless office.Team
	for i, err := range []error{
		tx.Model(&office.Team{ID: 2, RoomID: 1}).Association("Room").Find(&office.Room{}),
		tx.Select("room_id").Preload("Room").Take(&keyless).Error,
	} {
		if !errors.Is(err, gormauth.ErrUnchecked) || keyless.Room != nil {
			t.Errorf("refusal %d gave %v, and the room %v", i, err, keyless.Room)
		}
	}
}

// Doc 6 is hidden from Bob, and he may update doc 2.
func TestLinksOfHiddenRows(t *testing.T) {
	officedb.Each(t, func(t *testing.T, db *officedb.DB) {
		if err := db.ORM.Use(gormauth.New(db.Az)); err != nil {
			t.Fatal(err)
		}
		tx := db.ORM.WithContext(access.WithAccount(t.Context(), officedb.Bob))
		for i, c := range []struct {
			query *gorm.DB
			found bool
		}{
			{tx.Table("doc_tags").Select("count(*)").Where("doc_id = 6"), false},
			{tx.Table("doc_tags").Select("count(*)").Where("doc_id = 2"), true},
			{tx.Raw("SELECT count(*) FROM doc_tags a, doc_tags AS b WHERE a.doc_id = ? AND b.doc_id = ?", 2, 6), false},
			{tx.Raw("SELECT count(*) FROM (?) l", systemOf(tx).Table("doc_tags").Where("doc_id = 6")), true},
		} {
			var n int
			if err := c.query.Scan(&n).Error; err != nil || (n > 0) != c.found {
				t.Errorf("query %d counted %d, %v", i, n, err)
			}
		}
		for id, want := range map[int]int64{6: 0, 2: 1} {
			got := tx.Model(&office.Doc{ID: 2}).Where("EXISTS (SELECT 1 FROM doc_tags WHERE doc_id = ?)", id).
				Update("title", "x")
			if got.Error != nil || got.RowsAffected != want {
				t.Errorf("an update that reads the links of doc %d changed %d, %v", id, got.RowsAffected, got.Error)
			}
		}
		if err := db.ORM.Find(&[]officedb.DocTag{}).Error; !errors.Is(err, gormauth.ErrNoAccount) {
			t.Errorf("with no account: %v", err)
		}
	})
}
