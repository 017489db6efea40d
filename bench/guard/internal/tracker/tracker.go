// Package tracker has the models and rules of a small multi-tenant issue tracker.
package tracker

import (
	"context"
	"slices"

	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// A User is an account.
type User struct{ ID int64 }

// An Organisation is a tenant.
//
//waaseyaa:entity orm=gorm
type Organisation struct {
	ID          int64
	Name        string `gorm:"not null"`
	Memberships []Membership
}

// A Membership makes a user an owner, a member or a viewer, until it is deleted.
type Membership struct {
	ID             int64
	OrganisationID int64  `gorm:"not null;index:by_organisation"`
	UserID         int64  `gorm:"not null;index:by_organisation;index"`
	Role           string `gorm:"not null"`
	DeletedAt      gorm.DeletedAt
}

// A Project holds an organisation's issues.
//
//waaseyaa:entity orm=gorm
type Project struct {
	ID             int64
	OrganisationID int64 `gorm:"not null;index"`
	Organisation   *Organisation
	Name           string `gorm:"not null"`
	Private        bool   `gorm:"not null"`
	Archived       bool   `gorm:"not null"`
}

// An Issue is a piece of work in a project.
//
//waaseyaa:entity orm=gorm
type Issue struct {
	ID           int64
	ProjectID    int64 `gorm:"not null;index"`
	Project      *Project
	AuthorID     int64  `gorm:"not null"`
	Title        string `gorm:"not null"`
	Priority     int64  `gorm:"not null"`
	Confidential bool   `gorm:"not null"`
}

// Has reports whether the user holds one of the roles here.
func (o *Organisation) Has(u *User, roles ...string) bool {
	return slices.ContainsFunc(o.Memberships, func(m Membership) bool {
		return m.UserID == u.ID && slices.Contains(roles, m.Role)
	})
}

// OrganisationPolicy decides who sees a tenant.
//
//waaseyaa:policy
type OrganisationPolicy struct{}

// View allows every role.
func (OrganisationPolicy) View(u *User, o *Organisation) bool {
	return o.Has(u, "owner", "member", "viewer")
}

// ProjectPolicy decides who sees a project.
//
//waaseyaa:policy
type ProjectPolicy struct{}

// View keeps a private project from viewers.
func (ProjectPolicy) View(u *User, p *Project) bool {
	return p.Organisation.Has(u, "owner", "member") || !p.Private && p.Organisation.Has(u, "viewer")
}

// IssuePolicy narrows the rights on an issue's project.
//
//waaseyaa:policy
type IssuePolicy struct{ Ask access.Delegate }

// View follows the project, but shows a confidential issue only to its author and the owners.
func (p *IssuePolicy) View(ctx context.Context, u *User, i *Issue) access.Result {
	shown := !i.Confidential || i.AuthorID == u.ID || i.Project.Organisation.Has(u, "owner")
	return p.Ask.Check(ctx, u, access.View, i.Project).AndIf(access.AllowedIf(shown))
}

// Update allows the owners, and an author who is a member, until the project is archived.
func (*IssuePolicy) Update(u *User, i *Issue) bool {
	o := i.Project.Organisation
	return !i.Project.Archived && (o.Has(u, "owner") || i.AuthorID == u.ID && o.Has(u, "member"))
}

// FieldAccess lets only owners set the priority.
func (*IssuePolicy) FieldAccess(u *User, op access.FieldOperation, i *Issue, field string) access.Result {
	setsPriority := op == access.FieldEdit && field == "Priority"
	return access.ForbiddenIf(setsPriority && !i.Project.Organisation.Has(u, "owner"), "only owners set the priority")
}

//revive:disable:exported The methods of access.Account and access.Entity are described there.

func (u *User) AccountID() access.ID    { return access.IntID(u.ID) }
func (*User) IsAuthenticated() bool     { return true }
func (*User) HasPermission(string) bool { return false }
func (*User) RoleIDs() []string         { return nil }

func (*Organisation) EntityTypeID() string { return "organisation" }
func (*Project) EntityTypeID() string      { return "project" }
func (*Issue) EntityTypeID() string        { return "issue" }
