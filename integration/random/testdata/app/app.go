// Package app is the fixed part of the module that the test fills with random policies.
package app

import (
	"database/sql"
	"errors"
	"slices"
	"time"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type (
	Level int16
	State string
	Flag  bool
)

const Draft State = "a"

var (
	Epoch     = time.Date(2024, 3, 1, 12, 0, 0, 0, time.UTC)
	Ceiling   = int64(2)
	errBroken = errors.New("broken")
	listed    = []string{"a", "é", ""}
)

// Cols is every entity's columns.
type Cols struct {
	ID     int64
	Bundle string
	I, J   int64
	U      uint32
	Level  Level
	F      float64
	S, T   string
	State  State
	B      bool
	Flag   Flag
	At, To time.Time
	PI     *int64           `db:"pi"`
	PS     *string          `db:"ps"`
	PB     *bool            `db:"pb"`
	PT     *time.Time       `db:"pt"`
	NI     sql.NullInt64    `db:"ni"`
	NS     sql.Null[string] `db:"ns"`
	NB     sql.NullBool     `db:"nb"`
	NT     sql.NullTime     `db:"nt"`
}

func (c *Cols) Columns() *Cols { return c }

func (l Level) Above(other Level) bool { return l > other }

// Subject is an entity by an interface.
type Subject interface {
	access.Entity
	Columns() *Cols
}

type Org struct {
	ID   int64
	Name string
}

func (o *Org) Is(id int64) bool { return o != nil && o.ID == id }

// User is an account by pointer.
type User struct {
	ID           access.ID
	Roles, Perms []string
	N            int64
	Level        Level
	F            float64
	Name         string
	Staff        bool
	Since        time.Time
	Until        *time.Time
	Teams        []int64
	States       []State
	Org          *Org
	Grants       map[string]bool
}

func (u *User) AccountID() access.ID           { return u.ID }
func (u *User) HasPermission(name string) bool { return slices.Contains(u.Perms, name) }
func (u *User) RoleIDs() []string              { return u.Roles }
func (u *User) IsAuthenticated() bool          { return u.N != 3 }
func (u *User) In(team int64) bool             { return slices.Contains(u.Teams, team) }

// Total cannot be translated, but needs no row.
func (u *User) Total() (sum int64) {
	for _, team := range u.Teams {
		sum += team % 3
	}
	return sum
}

// Bot is an account by value.
type Bot struct{ ID int64 }

func (b Bot) AccountID() access.ID         { return access.IntID(b.ID) }
func (Bot) HasPermission(name string) bool { return name == "edit page" }
func (Bot) RoleIDs() []string              { return nil }
func (Bot) IsAuthenticated() bool          { return true }

func oneOf[T comparable](v T, among ...T) bool { return slices.Contains(among, v) }

// odd is not understood.
func odd(n int64) (is bool) {
	for range n & 7 {
		is = !is
	}
	return is
}
