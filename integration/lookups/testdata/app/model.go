// Package app is a service whose rules ask a store. An ability whose name begins with Inexact must have no exact list,
// and every other must have one.
package app

import (
	"database/sql"

	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type User struct {
	ID    int64
	Teams []int64
}

func (u *User) AccountID() access.ID    { return access.IntID(u.ID) }
func (*User) HasPermission(string) bool { return false }
func (*User) RoleIDs() []string         { return nil }
func (*User) IsAuthenticated() bool     { return true }

type ProjectID int32

//waaseyaa:entity table=pages
type Page struct {
	ID        int64
	ProjectID int64
	AuthorID  int64
	Small     ProjectID
	Mirror    *int64
	Origin    sql.NullInt64
	Draft     bool
	Slug      string
}

func (*Page) EntityTypeID() string { return "page" }

//waaseyaa:entity table=projects
type Project struct {
	ID       int64
	OrgID    int64
	OwnerID  int64
	Public   bool
	Archived bool
	Org      *Org `waaseyaa:"belongsto=OrgID,table=orgs"`
}

func (*Project) EntityTypeID() string { return "project" }

type Org struct {
	ID      int64
	PayerID int64
	Slug    string
	Closed  bool
}

func (o *Org) Open() bool { return !o.Closed }

type Member struct {
	ProjectID int64
	UserID    int64
	Role      int
	Least     int
}

// Grant is to a user or to a team.
type Grant struct {
	PageID  int64
	UserID  *int64
	TeamID  sql.NullInt32
	Role    int
	Revoked bool
}

func (g Grant) Live() bool { return !g.Revoked }

// Risky panics for a grant to a team.
func (g Grant) Risky() bool { return *g.UserID > 1 }

type Seat struct {
	OrgID  int64
	UserID int64
	Admin  bool
}

type Teammate struct{ TeamID, UserID int64 }

// GORM reads a NULL as zero in each column of the rest but the ids.

//waaseyaa:entity orm=gorm
type Ticket struct {
	ID      int64
	QueueID int64
}

func (*Ticket) EntityTypeID() string { return "ticket" }

//waaseyaa:entity orm=gorm
type Queue struct {
	ID        int64
	ParentID  int64
	OwnerID   int64
	DeletedAt gorm.DeletedAt
}

func (*Queue) EntityTypeID() string { return "queue" }

type Agent struct {
	ID        int64 `gorm:"primaryKey"`
	QueueID   int64
	UserID    int64
	DeletedAt gorm.DeletedAt
}
