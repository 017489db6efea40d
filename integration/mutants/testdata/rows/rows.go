// Package app has rules that read relations. The test adds the rules, and a policy that calls them.
package app

import (
	"slices"
	"time"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type User struct{ ID int64 }

func (u *User) AccountID() access.ID    { return access.IntID(u.ID) }
func (*User) HasPermission(string) bool { return false }
func (*User) RoleIDs() []string         { return nil }
func (*User) IsAuthenticated() bool     { return true }

//waaseyaa:entity table=docs
type Doc struct {
	ID, TeamID, HomeID, OwnerID int64
	Team                        *Team `waaseyaa:"belongsto=TeamID,table=teams"`
	Home                        *Team `waaseyaa:"belongsto=HomeID,table=teams"`
}

func (*Doc) EntityTypeID() string { return "doc" }

type Team struct {
	ID    int64
	Open  bool
	Seats []Seat `waaseyaa:"hasmany=TeamID,table=seats"`
	Docs  []Doc  `waaseyaa:"hasmany=TeamID,table=docs"`
}

type Seat struct {
	ID        int64 `bun:",pk"`
	TeamID    int64 `bun:",notnull" waaseyaa:"unique=seat"`
	UserID    int64 `bun:",notnull" waaseyaa:"unique=seat"`
	Admin     bool
	DeletedAt *time.Time `bun:",soft_delete"`
}

func seated(t *Team, test func(Seat) bool) bool {
	return t != nil && slices.ContainsFunc(t.Seats, test)
}

func owns(t *Team, u *User) bool {
	return t != nil && slices.ContainsFunc(t.Docs, func(d Doc) bool { return d.OwnerID == u.ID })
}
