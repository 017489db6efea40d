package wiki

import (
	"context"
	_ "database/sql"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type User struct{ ID int64 }

func (u *User) AccountID() access.ID    { return access.IntID(u.ID) }
func (*User) HasPermission(string) bool { return false }
func (*User) RoleIDs() []string         { return nil }
func (*User) IsAuthenticated() bool     { return true }

//waaseyaa:entity table=docs
type Doc struct{ ID, ProjectID int64 }

func (*Doc) EntityTypeID() string { return "doc" }

type (
	Project struct {
		ID     int64
		Public bool
	}
	Member       struct{ ProjectID, UserID int64 }
	MemberParams struct{ ProjectID, UserID int64 }
	Ban          struct{ ProjectID, UserID int64 }
	Grant        struct {
		DocID   int64
		Revoked bool
	}
)

func (g Grant) Live() bool { return !g.Revoked }

//include docs/lookups.md IsBanned

//include docs/lookups.md type DocPolicy
