package content

import "github.com/waaseyaa/accessgen/runtime/access"

// User is someone who can sign in.
//
//waaseyaa:entity label=Name
type User struct {
	ID      int64  `json:"id"`
	Name    string `json:"name" waaseyaa:"required"`
	Role    string `json:"role" waaseyaa:"required"`
	Blocked bool   `json:"blocked"`
	// Password comes in and is never stored. PasswordHash is stored and never goes out.
	Password     string `json:"password" db:"-" waaseyaa:"writeonly,required"`
	PasswordHash string `json:"-"`
}

// EntityTypeID makes User an entity.
func (*User) EntityTypeID() string { return "user" }

// UserPolicy lets users see themselves and change their password. The rest is for administrators.
//
//waaseyaa:policy
type UserPolicy struct{}

// View allows the user and administrators.
func (UserPolicy) View(a access.Account, u *User) bool {
	return a.HasPermission(AdministerUsers) || isSelf(a, u)
}

// Create allows administrators.
func (UserPolicy) Create(a access.Account) bool {
	return a.HasPermission(AdministerUsers)
}

// Update allows the user and administrators. FieldAccess narrows what they may change.
func (UserPolicy) Update(a access.Account, u *User) bool {
	return a.HasPermission(AdministerUsers) || isSelf(a, u)
}

// Delete allows administrators to remove anyone but themselves.
func (UserPolicy) Delete(a access.Account, u *User) bool {
	return a.HasPermission(AdministerUsers) && !isSelf(a, u)
}

// FieldAccess names the one field that users may edit on themselves, so a new field starts closed.
func (UserPolicy) FieldAccess(a access.Account, op access.FieldOperation, u *User, field string) access.Result {
	if op == access.FieldView || field == "password" {
		return access.Neutral()
	}
	if isSelf(a, u) || !a.HasPermission(AdministerUsers) {
		return access.Forbidden("only another administrator changes this")
	}
	return access.Neutral()
}

func isSelf(a access.Account, u *User) bool {
	return access.Owns(a, access.IntID(u.ID))
}
