package accesstest

import (
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/user"
)

// Account returns a signed-in account that holds the permissions. For a guest, pass nil as the account.
func Account(id int64, permissions ...string) *user.User {
	return user.New(user.Profile{ID: access.IntID(id), Permissions: permissions, Active: true})
}

// AccountWithRoles returns a signed-in account that has the roles, and their permissions.
func AccountWithRoles(id int64, roles ...user.Role) *user.User {
	return user.New(user.Profile{ID: access.IntID(id), Roles: roles, Active: true})
}
