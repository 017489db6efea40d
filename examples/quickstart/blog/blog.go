// Package blog holds the example's account and entity.
package blog

import (
	"slices"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// Moderate lets an account read, change and delete any post.
//
//waaseyaa:permission
const Moderate = "moderate posts"

// User is an [access.Account].
type User struct {
	ID          int64
	Permissions []string
}

// AccountID returns the user's id.
func (u *User) AccountID() access.ID { return access.IntID(u.ID) }

// HasPermission reports whether the user holds a permission.
func (u *User) HasPermission(name string) bool { return slices.Contains(u.Permissions, name) }

// RoleIDs returns nil: the blog has no roles.
func (u *User) RoleIDs() []string { return nil }

// IsAuthenticated reports whether the user is signed in.
func (u *User) IsAuthenticated() bool { return u.ID != 0 }

// Post is an [access.Entity].
//
//waaseyaa:entity
type Post struct {
	ID        int64  `json:"id"`
	AuthorID  int64  `json:"author_id"`
	Title     string `json:"title"`
	Notes     string `json:"notes"`
	Published bool   `json:"published"`
	Locked    bool   `json:"locked"`
}

// EntityTypeID names the entity type.
func (*Post) EntityTypeID() string { return "post" }
