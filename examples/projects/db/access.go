// Package db holds what sqlc writes, and this file, which sqlc leaves alone. It makes a user an account, and
// projects and tasks entities.
package db

import "github.com/waaseyaa/accessgen/runtime/access"

// AccountID identifies the user.
func (u *User) AccountID() access.ID { return access.IntID(u.ID) }

// IsAuthenticated is true, since a user is only loaded for a valid token.
func (*User) IsAuthenticated() bool { return true }

// HasPermission is false: a user's rights come from memberships.
func (*User) HasPermission(string) bool { return false }

// RoleIDs is empty: a role belongs to a membership.
func (*User) RoleIDs() []string { return nil }

// EntityTypeID makes a project an entity.
//
//waaseyaa:entity table=projects
func (*Project) EntityTypeID() string { return "project" }

// EntityTypeID makes a task an entity.
//
//waaseyaa:entity table=tasks
func (*Task) EntityTypeID() string { return "task" }
