// Package kit holds the accounts and assertions that the cases share.
package kit

import (
	"slices"
	"testing"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// User is an account by pointer, and is Staff.
type User struct {
	ID    int64
	Roles []string
}

func (u *User) AccountID() access.ID           { return access.IntID(u.ID) }
func (u *User) HasPermission(name string) bool { return slices.Contains(u.Roles, name) }
func (u *User) RoleIDs() []string              { return u.Roles }
func (u *User) IsAuthenticated() bool          { return true }
func (u *User) Admin() bool                    { return u.HasPermission("admin") }

// Bot is an account by value.
type Bot struct{ ID int64 }

func (b Bot) AccountID() access.ID    { return access.IntID(b.ID) }
func (Bot) HasPermission(string) bool { return false }
func (Bot) RoleIDs() []string         { return nil }
func (Bot) IsAuthenticated() bool     { return true }

// Staff is an account interface of the application's own.
type Staff interface {
	access.Account
	Admin() bool
}

// Want compares a Result or a FieldResult with "status" or "status: reason".
func Want(t *testing.T, got interface{ String() string }, want string) {
	t.Helper()
	if got.String() != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
