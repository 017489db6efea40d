package app

import (
	"context"
	"database/sql"

	"github.com/waaseyaa/accessgen/runtime/access"
)

//waaseyaa:policy
type PagePolicy struct {
	Store    Store
	Counted  *Counted
	Delegate access.Delegate
}

func (p *PagePolicy) Unlocked(ctx context.Context, _ *User, page *Page) (bool, error) {
	locked, err := p.locked(ctx, page.FolderID)
	return !locked, err
}

// AfterWalk reads no answer of its walk, which must still end.
func (p *PagePolicy) AfterWalk(ctx context.Context, u *User, page *Page) bool {
	_, _ = p.locked(ctx, page.FolderID)
	return page.AuthorID == u.ID
}

func (p *PagePolicy) locked(ctx context.Context, id *int64) (bool, error) {
	if id == nil {
		return false, nil
	}
	f, err := p.Store.Folder(ctx, *id)
	if err != nil {
		return false, err
	}
	if f.Locked {
		return true, nil
	}
	return p.locked(ctx, f.ParentID)
}

func (p *PagePolicy) NearestRole(ctx context.Context, u *User, page *Page) (bool, error) {
	role, err := p.nearest(ctx, page.ProjectID, u.ID)
	return role >= Editor, err
}

func (p *PagePolicy) nearest(ctx context.Context, id, userID int64) (Role, error) {
	m, err := p.Store.Member(ctx, id, userID)
	if err != nil {
		return None, err
	}
	if m != nil {
		return m.Role, nil
	}
	project, err := p.Store.Project(ctx, id)
	if err != nil || project.ParentID == 0 {
		return None, err
	}
	return p.nearest(ctx, project.ParentID, userID)
}

func (p *PagePolicy) GreatestRole(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.Store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	role, err := p.greatest(ctx, u, project)
	return role == Editor, err
}

func (p *PagePolicy) greatest(ctx context.Context, u *User, project *Project) (Role, error) {
	role := None
	if m, err := p.Store.Member(ctx, project.ID, u.ID); err != nil {
		return None, err
	} else if m != nil {
		role = m.Role
	}
	if project.ParentID == 0 {
		return role, nil
	}
	parent, err := p.Store.Project(ctx, project.ParentID)
	if err != nil {
		return None, err
	}
	inherited, err := p.greatest(ctx, u, parent)
	if err != nil {
		return None, err
	}
	return max(role, inherited), nil
}

func (p *PagePolicy) OwnsSpace(ctx context.Context, u *User, page *Page) (bool, error) {
	return ownsSpace(ctx, p.Store, u.ID, page.SpaceID)
}

func ownsSpace(ctx context.Context, store Store, userID int64, id sql.NullInt64) (bool, error) {
	if !id.Valid {
		return false, nil
	}
	s, err := store.Space(ctx, id.Int64)
	if err != nil {
		return false, err
	}
	if s.OwnerID == userID {
		return true, nil
	}
	return ownsSpace(ctx, store, userID, s.ParentID)
}

func (p *PagePolicy) OwnsSpaceByValue(ctx context.Context, u *User, page *Page) (bool, error) {
	s, err := p.Store.Space(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	return p.ownsByValue(ctx, u, s)
}

func (p *PagePolicy) ownsByValue(ctx context.Context, u *User, s Space) (bool, error) {
	if s.OwnerID == u.ID || !s.ParentID.Valid {
		return s.OwnerID == u.ID, nil
	}
	parent, err := p.Store.Space(ctx, s.ParentID.Int64)
	if err != nil {
		return false, err
	}
	return p.ownsByValue(ctx, u, parent)
}

func (p *PagePolicy) Within(ctx context.Context, u *User, page *Page) (bool, error) {
	return p.within(ctx, u, page.ProjectID, 0)
}

func (p *PagePolicy) within(ctx context.Context, u *User, id int64, depth int) (bool, error) {
	if id == 0 {
		return true, nil
	}
	if depth > 24 {
		return false, ErrTooDeep
	}
	project, err := p.Store.Project(ctx, id)
	if err != nil {
		return false, err
	}
	if project.Private {
		return project.OwnerID == u.ID, nil
	}
	return p.within(ctx, u, project.ParentID, depth+1)
}

func (p *PagePolicy) InTeam(ctx context.Context, u *User, page *Page) (bool, error) {
	return p.inTeam(ctx, u, page.TeamID)
}

func (p *PagePolicy) NotInTeam(ctx context.Context, u *User, page *Page) (bool, error) {
	in, err := p.inTeam(ctx, u, page.TeamID)
	return !in, err
}

func (p *PagePolicy) inTeam(ctx context.Context, u *User, id int64) (bool, error) {
	if in, err := p.Store.HasSeat(ctx, id, u.ID); err != nil || in {
		return in, err
	}
	nests, err := p.Store.Nests(ctx, id)
	if err != nil {
		return false, err
	}
	for _, n := range nests {
		if in, err := p.inTeam(ctx, u, n.ChildID); err != nil || in {
			return in, err
		}
	}
	return false, nil
}

func (p *PagePolicy) Linked(ctx context.Context, u *User, page *Page) (bool, error) {
	return p.linked(ctx, u, page.TeamID)
}

func (p *PagePolicy) linked(ctx context.Context, u *User, id int64) (bool, error) {
	if in, err := p.Store.HasSeat(ctx, id, u.ID); err != nil || in {
		return in, err
	}
	links, err := p.Store.Links(ctx, id)
	if err != nil {
		return false, err
	}
	for _, link := range links {
		in, err := p.linked(ctx, u, link.ChildID)
		if err != nil {
			return false, err
		}
		if in {
			return true, nil
		}
	}
	return false, nil
}

// ViaFolder allows the author where the delegation fails, as it does on a ring.
func (p *PagePolicy) ViaFolder(ctx context.Context, u *User, page *Page) (bool, error) {
	if page.FolderID == nil {
		return false, nil
	}
	f, err := p.Store.Folder(ctx, *page.FolderID)
	if err != nil {
		return false, err
	}
	return p.Delegate.Check(ctx, u, access.View, f).IsAllowed() || page.AuthorID == u.ID, nil
}

//waaseyaa:policy
type FolderPolicy struct {
	Store    Store
	Delegate access.Delegate
}

func (p *FolderPolicy) View(ctx context.Context, u *User, f *Folder) access.Result {
	if f.OwnerID == u.ID || f.ParentID == nil {
		return access.AllowedIf(f.OwnerID == u.ID)
	}
	parent, err := p.Store.Folder(ctx, *f.ParentID)
	if err != nil {
		return access.Failed(err)
	}
	return p.Delegate.Check(ctx, u, access.View, parent)
}

// Update walks from the entity itself.
func (p *FolderPolicy) Update(ctx context.Context, u *User, f *Folder) (bool, error) {
	for f.OwnerID != u.ID {
		if f.ParentID == nil {
			return false, nil
		}
		var err error
		if f, err = p.Store.Folder(ctx, *f.ParentID); err != nil {
			return false, err
		}
	}
	return true, nil
}

func (p *FolderPolicy) Delete(ctx context.Context, u *User, f *Folder) (bool, error) {
	if f.Locked || f.ParentID == nil {
		return !f.Locked, nil
	}
	parent, err := p.Store.Folder(ctx, *f.ParentID)
	if err != nil {
		return false, err
	}
	return p.Delete(ctx, u, parent)
}
