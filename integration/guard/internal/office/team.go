package office

// This file has an entity with hidden relations. The tests that use it migrate its tables.

import (
	"context"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// A Team shows its relations only to its lead.
//
//waaseyaa:entity orm=gorm
type Team struct {
	ID     int64   `json:"id"`
	LeadID int64   `json:"lead_id"`
	Closed bool    `json:"closed"`
	RoomID int64   `json:"room_id"`
	Room   *Room   `json:"room"`
	Goals  []Goal  `json:"goals"`
	Skills []Skill `json:"skills" gorm:"many2many:team_skills"`
}

// A Room may be shared by teams.
type Room struct{ ID int64 }

// A Goal is one team's.
type Goal struct {
	ID, TeamID int64
	Team       *Team
}

// A Skill is linked to teams.
type Skill struct{ ID int64 }

// EntityTypeID names the type.
func (*Team) EntityTypeID() string { return "team" }

// EntityTypeID names the type. It is not marked, so its table is not guarded.
func (*Goal) EntityTypeID() string { return "goal" }

// GoalPolicy uses its context only to delegate.
//
//waaseyaa:policy
type GoalPolicy struct{ Ask access.Delegate }

// View is for whoever may view the team.
func (p *GoalPolicy) View(ctx context.Context, a access.Account, g *Goal) access.Result {
	return p.Ask.Check(ctx, a, access.View, g.Team)
}

// TeamPolicy hides the relations.
//
//waaseyaa:policy
type TeamPolicy struct{}

// View is for everyone, unless the team is closed.
func (TeamPolicy) View(_ access.Account, t *Team) bool { return !t.Closed }

// FieldAccess keeps the relations to the lead.
func (TeamPolicy) FieldAccess(a access.Account, _ access.FieldOperation, t *Team, field string) access.Result {
	related := field == "room" || field == "goals" || field == "skills"
	return access.ForbiddenIf(related && !is(a, t.LeadID), "only for the lead")
}
