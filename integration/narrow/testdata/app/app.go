// Package app has the types that the test's rules share.
package app

import (
	"database/sql"
	"slices"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type Base struct{ ID int64 }

type User struct {
	Base
	Level   int
	Small   int8
	Teams   []int64
	Contact struct{ Email string }
	Boss    *User
}

func (u *User) AccountID() access.ID    { return access.IntID(u.ID) }
func (*User) HasPermission(string) bool { return false }
func (*User) RoleIDs() []string         { return nil }
func (*User) IsAuthenticated() bool     { return true }

// A Robot is an account of another type, with the same fields.
type Robot struct{ User }

//waaseyaa:entity table=orgs
type Org struct {
	ID      int64
	Members []Member  `waaseyaa:"hasmany=OrgID,table=members"`
	Guests  []*Member `waaseyaa:"manytomany=guests:org_id:member_id,table=members"`
}

func (*Org) EntityTypeID() string { return "org" }

type Member struct {
	ID, OrgID, UserID, Team, HomeID int64
	Level                           int
	Role, Email                     string
	Deputy                          *int64
	Sponsor                         sql.NullInt64
	Home                            *Org `waaseyaa:"belongsto=HomeID,table=orgs"`
}

func (o *Org) has(u *User, roles ...string) bool {
	return slices.ContainsFunc(o.Members, func(m Member) bool {
		return m.UserID == u.ID && slices.Contains(roles, m.Role)
	})
}

//waaseyaa:policy
type OrgPolicy struct{}

func (OrgPolicy) View(u *User, o *Org) bool { return o.has(u, "owner", "member") }
