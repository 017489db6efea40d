// Package app has what the random policies on writes have in common. The test adds a file for each entity type.
package app

import "github.com/waaseyaa/accessgen/runtime/access"

type User struct {
	ID    int64
	Admin bool
}

func (u *User) AccountID() access.ID    { return access.IntID(u.ID) }
func (*User) HasPermission(string) bool { return false }
func (*User) RoleIDs() []string         { return nil }
func (*User) IsAuthenticated() bool     { return true }

// Row has the fields of every entity type. Those differ in their tags.
type Row struct {
	ID       int64
	Kind     string
	OwnerID  int64
	EditorID int64
	Level    int
	Locked   bool
	Pinned   bool
	Limit    *int
	Readers  []int64
	TeamID   int64
	Team     *Team
	Shares   []Share
}

type Team struct {
	ID     int64
	LeadID int64
	Open   bool
}

type Share struct {
	ID     int64
	RowID  int64
	UserID int64
}
