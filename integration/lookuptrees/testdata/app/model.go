// Package app has rules that reach each parent by asking a Store.
package app

import (
	"context"
	"database/sql"
	"errors"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type User struct{ ID int64 }

func (u *User) AccountID() access.ID    { return access.IntID(u.ID) }
func (*User) HasPermission(string) bool { return false }
func (*User) RoleIDs() []string         { return nil }
func (*User) IsAuthenticated() bool     { return true }

//waaseyaa:entity table=pages
type Page struct {
	ID        int64
	FolderID  *int64
	ProjectID int64
	SpaceID   sql.NullInt64
	Topic     string
	TeamID    int64
	AuthorID  int64
}

func (*Page) EntityTypeID() string { return "page" }

//waaseyaa:entity table=folders
type Folder struct {
	ID       int64
	ParentID *int64
	OwnerID  int64
	Locked   bool
}

func (*Folder) EntityTypeID() string { return "folder" }

// A Project at the top has the ParentID 0.
type Project struct {
	ID       int64
	ParentID int64
	OwnerID  int64
	Private  bool
}

type Space struct {
	ID       int64
	ParentID sql.NullInt64
	OwnerID  int64
}

// A Topic names its parent by a key that is not its id.
type Topic struct {
	ID      int64
	Slug    string
	Parent  string
	OwnerID int64
}

type Role int

const (
	None Role = iota
	Reader
	Editor
	Admin
)

type Member struct {
	ProjectID int64
	UserID    int64
	Role      Role
}

// A Nest puts one team within another. It has no id.
type Nest struct{ TeamID, ChildID int64 }

// A Link is a Nest with an id.
type Link struct{ ID, TeamID, ChildID int64 }

type Seat struct{ TeamID, UserID int64 }

type OwnedParams struct{ OwnerID, ID int64 }

var ErrTooDeep = errors.New("too deep")

type Store interface {
	//waaseyaa:lookup by=ID missing=sql.ErrNoRows
	Folder(ctx context.Context, id int64) (*Folder, error)

	//waaseyaa:lookup by=ID table=projects missing=sql.ErrNoRows
	Project(ctx context.Context, id int64) (*Project, error)

	//waaseyaa:lookup by=ID table=projects missing=nil
	ProjectOrNil(ctx context.Context, id int64) (*Project, error)

	//waaseyaa:lookup by=ID table=projects missing=nil
	ProjectOrZero(ctx context.Context, id int64) (Project, error)

	//waaseyaa:lookup by=OwnerID,ID table=projects missing=sql.ErrNoRows
	OwnedProject(ctx context.Context, arg OwnedParams) (*Project, error)

	//waaseyaa:lookup by=ID table=spaces missing=sql.ErrNoRows
	Space(ctx context.Context, id int64) (Space, error)

	//waaseyaa:lookup by=Slug table=topics missing=sql.ErrNoRows
	Topic(ctx context.Context, slug string) (*Topic, error)

	//waaseyaa:lookup by=ProjectID,UserID table=members missing=nil
	Member(ctx context.Context, projectID, userID int64) (*Member, error)

	//waaseyaa:lookup by=TeamID table=nests
	Nests(ctx context.Context, teamID int64) ([]Nest, error)

	//waaseyaa:lookup by=TeamID table=links
	Links(ctx context.Context, teamID int64) ([]*Link, error)

	//waaseyaa:lookup of=Seat by=TeamID,UserID table=seats
	HasSeat(ctx context.Context, teamID, userID int64) (bool, error)
}
