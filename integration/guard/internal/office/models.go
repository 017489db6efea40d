// Package office is a multi-tenant application on GORM, with one of each thing that a guard must handle.
package office

import (
	"errors"
	"strings"
	"time"

	"gorm.io/gorm"
)

// An Org is a tenant.
//
//waaseyaa:entity orm=gorm
type Org struct {
	ID      int64  `json:"id"`
	Name    string `json:"name"`
	Members []Membership
	Docs    []Doc
}

// The roles of a [Membership].
const (
	Reader = "reader"
	Editor = "editor"
	Admin  = "admin"
)

// A Membership gives a user a role in an org. A soft delete revokes it.
//
//waaseyaa:entity orm=gorm
type Membership struct {
	ID        int64 `json:"id"`
	OrgID     int64 `json:"org_id" gorm:"index"`
	Org       *Org
	UserID    int64          `json:"user_id" gorm:"index"`
	Role      string         `json:"role"`
	DeletedAt gorm.DeletedAt `json:"-"`
}

// A Folder is a node of a tree.
//
//waaseyaa:entity orm=gorm
type Folder struct {
	ID       int64 `json:"id"`
	OrgID    int64 `json:"org_id"`
	Org      *Org
	ParentID *int64 `json:"parent_id"`
	Parent   *Folder
	OwnerID  int64  `json:"owner_id"`
	Name     string `json:"name"`
	Private  bool   `json:"private"`
	Docs     []Doc
}

// A Doc has hidden and read-only fields, defaults, hooks, a soft delete and each kind of relation.
//
//waaseyaa:entity orm=gorm
type Doc struct {
	ID       int64 `json:"id"`
	OrgID    int64 `json:"org_id" gorm:"index"`
	Org      *Org
	FolderID *int64 `json:"folder_id"`
	Folder   *Folder
	OwnerID  int64  `json:"owner_id"`
	Title    string `json:"title"`
	Score    int64  `json:"score"`
	Draft    bool   `json:"draft"`
	Public   bool   `json:"public"`
	Locked   bool   `json:"locked"`
	// Only the owner and admins may view or edit Secret and Budget.
	Secret string `json:"secret"`
	Budget *int64 `json:"budget"`
	// Anyone may view Status, and only admins edit it.
	Status string `json:"status" gorm:"size:20;default:open"`
	// BeforeCreate fills Slug.
	Slug      string         `json:"slug" waaseyaa:"readonly"`
	CreatedAt time.Time      `json:"created_at"`
	UpdatedAt time.Time      `json:"updated_at"`
	DeletedAt gorm.DeletedAt `json:"-"`
	Tags      []Tag          `gorm:"many2many:doc_tags"`
	Comments  []Comment
}

// ErrUntitled is how [Doc.BeforeCreate] refuses the title "untitled".
var ErrUntitled = errors.New("a doc needs a real title")

// BeforeCreate changes the row that is stored.
func (d *Doc) BeforeCreate(*gorm.DB) error {
	if d.Title == "untitled" {
		return ErrUntitled
	}
	d.Slug = strings.ToLower(d.Title)
	return nil
}

// AfterCreate writes to another table, which a refusal must undo.
func (d *Doc) AfterCreate(tx *gorm.DB) error {
	return tx.Create(&Event{Text: "created " + d.Title}).Error
}

// BeforeUpdate writes to another table before the row is written, which a refusal must undo too.
func (*Doc) BeforeUpdate(tx *gorm.DB) error { return tx.Create(&Event{Text: "updating"}).Error }

// A Comment is seen by whoever sees its doc. Its delete is a real one.
//
//waaseyaa:entity orm=gorm
type Comment struct {
	ID       int64 `json:"id"`
	DocID    int64 `json:"doc_id" gorm:"index"`
	Doc      *Doc
	AuthorID int64  `json:"author_id"`
	Body     string `json:"body"`
}

// A Tag belongs to an org. Its rules read memberships through a lookup, and its name is unique.
//
//waaseyaa:entity orm=gorm
type Tag struct {
	ID    int64  `json:"id"`
	OrgID int64  `json:"org_id"`
	Name  string `json:"name" gorm:"size:50;uniqueIndex"`
}

// A Memo has a rule for viewing that no list can hold exactly.
//
//waaseyaa:entity orm=gorm
type Memo struct {
	ID        int64  `json:"id"`
	AuthorID  int64  `json:"author_id"`
	Recipient string `json:"recipient"`
	Body      string `json:"body"`
}

// A Ban keeps a user from commenting in an org. Rules read its table, which is no entity's.
type Ban struct {
	ID     int64
	OrgID  int64
	UserID int64
}

// An Event is a row of a table that has nothing to do with any rule.
type Event struct {
	ID   int64
	Text string
}

// EntityTypeID names the type.
func (*Org) EntityTypeID() string { return "org" }

// EntityTypeID names the type.
func (*Membership) EntityTypeID() string { return "membership" }

// EntityTypeID names the type.
func (*Folder) EntityTypeID() string { return "folder" }

// EntityTypeID names the type.
func (*Doc) EntityTypeID() string { return "doc" }

// EntityTypeID names the type.
func (*Comment) EntityTypeID() string { return "comment" }

// EntityTypeID names the type.
func (*Tag) EntityTypeID() string { return "tag" }

// EntityTypeID names the type.
func (*Memo) EntityTypeID() string { return "memo" }
