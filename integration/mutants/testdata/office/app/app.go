// Package app has the account and the entities of a service that the tests refactor.
package app

import "github.com/waaseyaa/accessgen/runtime/access"

type User struct {
	ID     int64
	Level  int
	Admin  bool
	Banned bool
	Teams  []int64
	Token  Claims
}

func (u *User) AccountID() access.ID    { return access.IntID(u.ID) }
func (*User) HasPermission(string) bool { return false }
func (*User) RoleIDs() []string         { return nil }
func (u *User) IsAuthenticated() bool   { return u.ID != 0 }

func (u *User) Senior() bool { return u.Level > seniorLevel }

const seniorLevel = 3

// Claims is decoded from JSON.
type Claims struct {
	Staff   bool `json:"staff"`
	Trial   bool `json:"trial"`
	Expired bool
}

type Team struct {
	ID     int64
	Frozen bool `db:"frozen"`
}

type Stamps struct {
	Archived bool `json:"archived" db:"archived"`
}

//waaseyaa:entity table=docs
type Doc struct {
	Stamps
	ID       int64
	AuthorID int64  `json:"author" db:"author_id"`
	EditorID int64  `json:"editor" db:"editor_id"`
	Secret   string `json:"-" db:"secret"`
	Public   bool
	TeamID   int64 `json:"team_id" db:"team_id"`
	Team     *Team `json:"team" waaseyaa:"belongsto=TeamID,table=teams"`
}

func (*Doc) EntityTypeID() string { return "doc" }
