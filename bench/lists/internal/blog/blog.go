// Package blog is a table of posts that many tenants share.
package blog

import "github.com/waaseyaa/accessgen/runtime/access"

// Post is a row.
//
//waaseyaa:entity
type Post struct {
	ID        int64
	TenantID  int64
	AuthorID  int64
	Published bool
	Title     string
}

// EntityTypeID names the type.
func (*Post) EntityTypeID() string { return "post" }

// Member is an account.
type Member struct {
	ID, TenantID int64
	Editor       bool
}

// AccountID is part of access.Account.
func (m *Member) AccountID() access.ID { return access.IntID(m.ID) }

// HasPermission is part of access.Account.
func (*Member) HasPermission(string) bool { return false }

// RoleIDs is part of access.Account.
func (*Member) RoleIDs() []string { return nil }

// IsAuthenticated is part of access.Account.
func (m *Member) IsAuthenticated() bool { return m.ID != 0 }

// TenantWall keeps tenants apart.
//
//waaseyaa:accesspolicy entity=post
type TenantWall struct{}

// Access forbids another tenant's post.
func (TenantWall) Access(m *Member, _ access.Operation, p *Post) access.Result {
	return access.ForbiddenIf(p.TenantID != m.TenantID, "another tenant")
}

// PostPolicy holds the rules within a tenant.
//
//waaseyaa:policy
type PostPolicy struct{}

// View allows an editor every post, and others the published ones and their own.
func (PostPolicy) View(m *Member, p *Post) bool {
	return m.Editor || p.Published || access.Owns(m, access.IntID(p.AuthorID))
}
