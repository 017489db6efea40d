package model

import "slices"

// "go tool accessgen prove" proves these claims for every user and every row. Nothing calls them at run time.
// They do not use the policies' helper, so a mistake in that helper breaks them too.

func outside(u *User, o *Organisation) bool {
	return !slices.ContainsFunc(o.Memberships, func(m Membership) bool { return m.UserID == u.ID })
}

func owns(u *User, o *Organisation) bool {
	return slices.ContainsFunc(o.Memberships, func(m Membership) bool { return m.UserID == u.ID && m.Role == Owner })
}

// OtherOrganisation is hidden from a user who has no membership in it.
//
//waaseyaa:never operations=view
func OtherOrganisation(u *User, o *Organisation) bool { return outside(u, o) }

// OtherTenantsMembership is out of reach, so nobody can add themselves to an organisation.
//
//waaseyaa:never operations=view,create,delete
func OtherTenantsMembership(u *User, m *Membership) bool { return outside(u, m.Organisation) }

// OtherTenantsProject is out of reach, private or not.
//
//waaseyaa:never operations=view,create,update,contribute
func OtherTenantsProject(u *User, p *Project) bool { return outside(u, p.Organisation) }

// OtherTenantsIssue is out of reach, even for its author.
//
//waaseyaa:never operations=view,create,update
func OtherTenantsIssue(u *User, i *Issue) bool { return outside(u, i.Project.Organisation) }

// OtherTenantsComment is out of reach, even for its author.
//
//waaseyaa:never operations=view,create,delete
func OtherTenantsComment(u *User, c *Comment) bool { return outside(u, c.Issue.Project.Organisation) }

// NotAnOwner can neither give nor take a role, so nobody can promote themselves.
//
//waaseyaa:never operations=create,delete
func NotAnOwner(u *User, m *Membership) bool { return !owns(u, m.Organisation) }

// CommentOnAnothersSecret is as hidden as its confidential issue.
//
//waaseyaa:never operations=view
func CommentOnAnothersSecret(u *User, c *Comment) bool {
	return c.Issue.Confidential && c.Issue.AuthorID != u.ID && !owns(u, c.Issue.Project.Organisation)
}

// CustomersContact is hidden from all but the owners, even from the issue's author.
//
//waaseyaa:never operations=view fields=contact
func CustomersContact(u *User, i *Issue) bool { return !owns(u, i.Project.Organisation) }

// ArchivedIssue cannot be written, even by an owner.
//
//waaseyaa:never operations=create,update
func ArchivedIssue(_ *User, i *Issue) bool { return i.Project.Archived }

// OwnersIssue is shown to every owner of its organisation.
//
//waaseyaa:always operations=view
func OwnersIssue(u *User, i *Issue) bool { return owns(u, i.Project.Organisation) }

// Discloses is a write that only an owner may make: it ends an issue's confidentiality.
//
//waaseyaa:never operations=update
func Discloses(u *User, stored, proposed *Issue) bool {
	return stored.Confidential && !proposed.Confidential && !owns(u, stored.Project.Organisation)
}

// Reprioritises is for owners too, whether the issue is new or not.
//
//waaseyaa:never operations=create,update
func Reprioritises(u *User, stored, proposed *Issue) bool {
	if stored == nil {
		return proposed.Priority != 0 && !owns(u, proposed.Project.Organisation)
	}
	return proposed.Priority != stored.Priority && !owns(u, stored.Project.Organisation)
}
