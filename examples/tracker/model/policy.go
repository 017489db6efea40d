package model

import (
	"context"
	"slices"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// has reports whether the user holds one of the roles here. In a list, it becomes a subquery on memberships.
func (o *Organisation) has(u *User, roles ...Role) bool {
	return slices.ContainsFunc(o.Memberships, func(m Membership) bool {
		return m.UserID == u.ID && slices.Contains(roles, m.Role)
	})
}

// OrganisationPolicy decides who sees a tenant.
//
//waaseyaa:policy
type OrganisationPolicy struct{}

// View allows every role.
func (OrganisationPolicy) View(u *User, o *Organisation) bool { return o.has(u, Owner, Member, Viewer) }

// MembershipPolicy decides who sees and changes the roles. Ask gives the whole decision on a parent.
//
//waaseyaa:policy
type MembershipPolicy struct{ Ask access.Delegate }

// View follows the organisation.
func (p *MembershipPolicy) View(ctx context.Context, u *User, m *Membership) access.Result {
	return p.Ask.Check(ctx, u, access.View, m.Organisation)
}

// Create allows owners.
func (*MembershipPolicy) Create(u *User, m *Membership) bool { return m.Organisation.has(u, Owner) }

// Delete lets an owner remove anyone else.
func (*MembershipPolicy) Delete(u *User, m *Membership) bool {
	return m.Organisation.has(u, Owner) && m.UserID != u.ID
}

// ProjectPolicy turns the roles into rights on a project.
//
//waaseyaa:policy
type ProjectPolicy struct{}

// View keeps a private project from viewers.
func (ProjectPolicy) View(u *User, p *Project) bool {
	return p.Organisation.has(u, Owner, Member) || !p.Private && p.Organisation.has(u, Viewer)
}

// Create allows owners.
func (ProjectPolicy) Create(u *User, p *Project) bool { return p.Organisation.has(u, Owner) }

// Update allows owners.
//
//accessgen:ignore an owner may reopen an archived project: project.contribute, issue.update, comment.delete
func (ProjectPolicy) Update(u *User, p *Project) bool { return p.Organisation.has(u, Owner) }

// Contribute is an operation of our own: writing the project's issues and comments.
func (ProjectPolicy) Contribute(u *User, p *Project) access.Result {
	if p.Archived {
		return access.Forbidden("the project is archived")
	}
	return access.AllowedIf(p.Organisation.has(u, Owner, Member))
}

// IssuePolicy narrows the rights on an issue's project.
//
//waaseyaa:policy
type IssuePolicy struct{ Ask access.Delegate }

// View follows the project, but shows a confidential issue only to its author and the owners.
func (p *IssuePolicy) View(ctx context.Context, u *User, i *Issue) access.Result {
	shown := !i.Confidential || i.AuthorID == u.ID || i.Project.Organisation.has(u, Owner)
	return p.Ask.Check(ctx, u, access.View, i.Project).AndIf(access.AllowedIf(shown))
}

// Create lets contributors write in their own name.
func (p *IssuePolicy) Create(ctx context.Context, u *User, i *Issue) access.Result {
	return p.Ask.Check(ctx, u, "contribute", i.Project).AndIf(access.AllowedIf(i.AuthorID == u.ID))
}

// Update allows the author and the owners, while they may contribute.
func (p *IssuePolicy) Update(ctx context.Context, u *User, i *Issue) access.Result {
	responsible := i.AuthorID == u.ID || i.Project.Organisation.has(u, Owner)
	return p.Ask.Check(ctx, u, "contribute", i.Project).AndIf(access.AllowedIf(responsible))
}

// FieldAccess lets only owners see or set the contact, and set the priority.
func (*IssuePolicy) FieldAccess(u *User, op access.FieldOperation, i *Issue, field string) access.Result {
	if field == "contact" {
		return access.ForbiddenIf(!i.Project.Organisation.has(u, Owner), "the contact is for owners")
	}
	setsPriority := op == access.FieldEdit && field == "priority"
	return access.ForbiddenIf(setsPriority && !i.Project.Organisation.has(u, Owner), "only owners set the priority")
}

// WriteAccess sees both states of an issue, so it can allow a change in one direction only.
func (*IssuePolicy) WriteAccess(u *User, stored, proposed *Issue) access.Result {
	if stored == nil || stored.Project.Organisation.has(u, Owner) {
		return access.Neutral()
	}
	// In an organisation of their own, an author would see the contact.
	if stored.Project.OrganisationID != proposed.Project.OrganisationID {
		return access.Forbidden("only owners move an issue to another organisation")
	}
	return access.ForbiddenIf(stored.Confidential && !proposed.Confidential, "only owners disclose an issue")
}

// CommentPolicy narrows the rights on a comment's issue and project.
//
//waaseyaa:policy
type CommentPolicy struct{ Ask access.Delegate }

// View follows the issue.
func (p *CommentPolicy) View(ctx context.Context, u *User, c *Comment) access.Result {
	return p.Ask.Check(ctx, u, access.View, c.Issue)
}

// Create lets contributors write in their own name.
func (p *CommentPolicy) Create(ctx context.Context, u *User, c *Comment) access.Result {
	return p.Ask.Check(ctx, u, "contribute", c.Issue.Project).AndIf(access.AllowedIf(c.AuthorID == u.ID))
}

// Delete allows the author, while they may contribute.
func (p *CommentPolicy) Delete(ctx context.Context, u *User, c *Comment) access.Result {
	return p.Ask.Check(ctx, u, "contribute", c.Issue.Project).AndIf(access.AllowedIf(c.AuthorID == u.ID))
}
