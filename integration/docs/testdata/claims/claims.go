// Package claims is the application that docs/proofs.md makes claims about.
package claims

import "github.com/waaseyaa/accessgen/runtime/access"

type User struct {
	ID, Tenant int64
	Staff      bool
}

func (u *User) AccountID() access.ID      { return access.IntID(u.ID) }
func (u *User) HasPermission(string) bool { return false }
func (u *User) RoleIDs() []string         { return nil }
func (u *User) IsAuthenticated() bool     { return true }

//waaseyaa:entity
type Doc struct {
	ID     int64  `json:"id"`
	Owner  int64  `json:"owner"`
	Tenant int64  `json:"tenant"`
	Notes  string `json:"notes"`
}

func (*Doc) EntityTypeID() string { return "doc" }

//waaseyaa:policy
type DocPolicy struct{}

func (DocPolicy) View(u *User, d *Doc) bool { return u.Tenant == d.Tenant }

// Update forgets the tenant, for the page to show a counterexample.
func (DocPolicy) Update(u *User, d *Doc) bool { return u.ID == d.Owner }

func (DocPolicy) FieldAccess(u *User, _ access.FieldOperation, _ *Doc, field string) access.Result {
	return access.ForbiddenIf(field == "notes" && !u.Staff, "staff only")
}

//include docs/proofs.md func OtherTenant

//include docs/proofs.md func TakesOver
