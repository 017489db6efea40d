// Package desk is a help desk that several tenants share, with a field of every sort.
package desk

import (
	"database/sql"
	"fmt"
	"slices"
	"time"
)

// Ticket belongs to a tenant.
//
//waaseyaa:entity label=Title bundle=Type bundles=bug,question,incident
type Ticket struct {
	ID       int64          `json:"id"`
	UUID     string         `json:"uuid"`
	Type     string         `json:"type"`
	Tenant   string         `json:"tenant"`
	AuthorID int64          `json:"author_id" waaseyaa:"readonly"`
	Title    string         `json:"title" waaseyaa:"required,label=Subject,widget=textarea"`
	Public   Flag           `json:"public"`
	Approved bool           `json:"approved"`
	Votes    int64          `json:"votes"`
	Score    float64        `json:"score"`
	Level    *Level         `json:"level"`
	Rank     *int32         `json:"rank"`
	Due      *time.Time     `json:"due"`
	Opened   time.Time      `json:"opened"`
	Closed   sql.NullTime   `json:"closed"`
	Contact  sql.NullString `json:"contact"`
	Tags     []string       `json:"tags"`
	Extra    map[string]any `json:"extra"`
	Blob     []byte         `json:"blob,omitempty"`
	Notes    string         `json:"notes"`
	Sealed   bool           `json:"sealed"`
	Evidence string         `json:"evidence"`
	PIN      string         `json:"pin" waaseyaa:"writeonly"`
	Revision int64          `json:"-"`
}

// EntityTypeID names the type.
func (*Ticket) EntityTypeID() string { return "ticket" }

// Label has a textual id.
//
//waaseyaa:entity
type Label struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

// EntityTypeID names the type.
func (*Label) EntityTypeID() string { return "label" }

// Flag is a bool that database/sql does not know.
type Flag bool

// Level is a word in JSON, and a number in the database.
type Level int

func levels() []string { return []string{"low", "high"} }

// MarshalText returns the level's word.
func (l Level) MarshalText() ([]byte, error) { return []byte(levels()[l]), nil }

// UnmarshalText reads a level's word.
func (l *Level) UnmarshalText(text []byte) error {
	if *l = Level(slices.Index(levels(), string(text))); *l < 0 {
		return fmt.Errorf("%q is not a level", text)
	}
	return nil
}
