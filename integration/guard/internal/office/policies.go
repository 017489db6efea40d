package office

// This file has the accounts and the policies.

import (
	"context"
	"strings"

	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// A User is an account.
type User struct {
	ID   int64
	Name string
}

// AccountID is the user's id.
func (u *User) AccountID() access.ID { return access.IntID(u.ID) }

// HasPermission is false: all rights come from rows.
func (*User) HasPermission(string) bool { return false }

// RoleIDs is empty, since roles belong to memberships.
func (*User) RoleIDs() []string { return nil }

// IsAuthenticated is true.
func (*User) IsAuthenticated() bool { return true }

func is(a access.Account, id int64) bool { return access.Owns(a, access.IntID(id)) }

func member(a access.Account, o *Org) bool {
	if o == nil {
		return false
	}
	for _, m := range o.Members {
		if is(a, m.UserID) {
			return true
		}
	}
	return false
}

func holds(a access.Account, o *Org, role string) bool {
	if o == nil {
		return false
	}
	for _, m := range o.Members {
		if is(a, m.UserID) && m.Role == role {
			return true
		}
	}
	return false
}

func writer(a access.Account, o *Org) bool { return holds(a, o, Editor) || holds(a, o, Admin) }

// OrgPolicy lets nobody create or delete an org.
//
//waaseyaa:policy
type OrgPolicy struct{}

// View is for members.
func (OrgPolicy) View(a access.Account, o *Org) bool { return member(a, o) }

// Update is for admins.
func (OrgPolicy) Update(a access.Account, o *Org) bool { return holds(a, o, Admin) }

// MembershipPolicy reads the table that it guards.
//
//waaseyaa:policy
type MembershipPolicy struct{}

// View is for the org's members.
func (MembershipPolicy) View(a access.Account, m *Membership) bool { return member(a, m.Org) }

// Create is for admins, so a new membership could authorise itself.
func (MembershipPolicy) Create(a access.Account, m *Membership) bool { return holds(a, m.Org, Admin) }

// Update is for admins.
func (MembershipPolicy) Update(a access.Account, m *Membership) bool { return holds(a, m.Org, Admin) }

// Delete is for admins, and for a member who leaves.
func (MembershipPolicy) Delete(a access.Account, m *Membership) bool {
	return is(a, m.UserID) || holds(a, m.Org, Admin)
}

// FolderPolicy walks a tree.
//
//waaseyaa:policy
type FolderPolicy struct{}

// View is for members, unless the folder is, or is below, another's private one.
func (FolderPolicy) View(a access.Account, f *Folder) bool {
	for above := f; above != nil; above = above.Parent {
		if above.Private && !is(a, above.OwnerID) {
			return false
		}
	}
	return member(a, f.Org)
}

// Create is for editors and admins, in their own name.
func (FolderPolicy) Create(a access.Account, f *Folder) bool {
	return is(a, f.OwnerID) && writer(a, f.Org)
}

// Update is for editors and admins.
func (FolderPolicy) Update(a access.Account, f *Folder) bool { return writer(a, f.Org) }

// Delete is for admins.
func (FolderPolicy) Delete(a access.Account, f *Folder) bool { return holds(a, f.Org, Admin) }

// DocPolicy has rules for rows, fields and writes. A doc may be visible while its org or its folder is not.
//
//waaseyaa:policy
type DocPolicy struct{}

// View is for anyone if the doc is public, and otherwise for members. Only its owner sees a draft.
func (DocPolicy) View(a access.Account, d *Doc) bool {
	return (d.Public || member(a, d.Org)) && (!d.Draft || is(a, d.OwnerID))
}

// Create is for editors and admins, in their own name.
func (DocPolicy) Create(a access.Account, d *Doc) bool { return is(a, d.OwnerID) && writer(a, d.Org) }

// Update is for admins, and for editors unless the doc is locked.
func (DocPolicy) Update(a access.Account, d *Doc) bool {
	return holds(a, d.Org, Admin) || !d.Locked && holds(a, d.Org, Editor)
}

// Delete is for admins, and for an editor who owns the doc.
func (DocPolicy) Delete(a access.Account, d *Doc) bool {
	return holds(a, d.Org, Admin) || is(a, d.OwnerID) && holds(a, d.Org, Editor)
}

// Publish is for admins.
func (DocPolicy) Publish(a access.Account, d *Doc) bool { return holds(a, d.Org, Admin) }

// FieldAccess keeps the secret and the budget to the owner and admins, and edits of the status to admins.
func (DocPolicy) FieldAccess(a access.Account, op access.FieldOperation, d *Doc, field string) access.Result {
	switch field {
	case "secret", "budget":
		return access.ForbiddenIf(!is(a, d.OwnerID) && !holds(a, d.Org, Admin), "only for the owner and admins")
	case "status":
		return access.ForbiddenIf(op == access.FieldEdit && !holds(a, d.Org, Admin), "only admins set the status")
	}
	return access.Neutral()
}

// WriteAccess lets only admins make a doc public.
func (DocPolicy) WriteAccess(a access.Account, stored, proposed *Doc) access.Result {
	opens := proposed.Public && (stored == nil || !stored.Public)
	return access.ForbiddenIf(opens && !holds(a, proposed.Org, Admin), "only admins make a doc public")
}

// A Store answers lookups through the application's own handle, which is the guarded one.
type Store struct{ DB *gorm.DB }

// Banned reports whether the user may not comment in the org.
//
//waaseyaa:lookup of=Ban by=OrgID,UserID table=bans
func (s *Store) Banned(ctx context.Context, orgID, userID int64) (bool, error) {
	var n int64
	err := s.DB.WithContext(ctx).Model(&Ban{}).Where("org_id = ? AND user_id = ?", orgID, userID).Count(&n).Error
	return n > 0, err
}

// Memberships reads a guarded table.
//
//waaseyaa:lookup by=OrgID,UserID
func (s *Store) Memberships(ctx context.Context, orgID, userID int64) ([]Membership, error) {
	var found []Membership
	err := s.DB.WithContext(ctx).Where("org_id = ? AND user_id = ?", orgID, userID).Find(&found).Error
	return found, err
}

// CommentPolicy delegates to the doc, and looks up bans.
//
//waaseyaa:policy
type CommentPolicy struct {
	Ask   access.Delegate
	Store *Store
}

// View is for whoever may view the doc, if that is not deleted.
func (p *CommentPolicy) View(ctx context.Context, a access.Account, c *Comment) access.Result {
	return p.Ask.Check(ctx, a, access.View, c.Doc)
}

// Create is for members who are not banned, in their own name.
func (p *CommentPolicy) Create(ctx context.Context, u *User, c *Comment) (bool, error) {
	if c.AuthorID != u.ID || !member(u, c.Doc.Org) {
		return false, nil
	}
	banned, err := p.Store.Banned(ctx, c.Doc.OrgID, u.ID)
	return !banned, err
}

// Update is for the author.
func (*CommentPolicy) Update(a access.Account, c *Comment) bool { return is(a, c.AuthorID) }

// Delete is for the author and admins.
func (*CommentPolicy) Delete(a access.Account, c *Comment) bool {
	return is(a, c.AuthorID) || holds(a, c.Doc.Org, Admin)
}

// TagPolicy has no relation to read, and asks the store.
//
//waaseyaa:policy
type TagPolicy struct{ Store *Store }

// View is for members.
func (p *TagPolicy) View(ctx context.Context, u *User, t *Tag) (bool, error) {
	found, err := p.Store.Memberships(ctx, t.OrgID, u.ID)
	return len(found) > 0, err
}

// Create is for editors and admins.
func (p *TagPolicy) Create(ctx context.Context, u *User, t *Tag) (bool, error) {
	return p.Update(ctx, u, t)
}

// Update is for editors and admins.
func (p *TagPolicy) Update(ctx context.Context, u *User, t *Tag) (bool, error) {
	found, err := p.Store.Memberships(ctx, t.OrgID, u.ID)
	for _, m := range found {
		if m.Role != Reader {
			return true, err
		}
	}
	return false, err
}

// Retire is for anyone, unless the org has a draft. It asks that on another goroutine.
func (p *TagPolicy) Retire(ctx context.Context, _ *User, t *Tag) (bool, error) {
	var drafts int64
	done := make(chan error)
	go func() {
		done <- p.Store.DB.WithContext(ctx).Model(&Doc{}).Where("org_id = ? AND draft", t.OrgID).Count(&drafts).Error
	}()
	err := <-done
	return drafts == 0, err
}

// MemoPolicy is inexact, since no list knows what strings.TrimSpace makes of a column.
//
//waaseyaa:policy
type MemoPolicy struct{}

// View is for the author and the recipient.
func (MemoPolicy) View(u *User, m *Memo) bool {
	return m.AuthorID == u.ID || strings.TrimSpace(m.Recipient) == u.Name
}

// Create is for anyone, in their own name.
func (MemoPolicy) Create(u *User, m *Memo) bool { return m.AuthorID == u.ID }

// Update is for the author.
func (MemoPolicy) Update(u *User, m *Memo) bool { return m.AuthorID == u.ID }

// Delete is for the author.
func (MemoPolicy) Delete(u *User, m *Memo) bool { return m.AuthorID == u.ID }
