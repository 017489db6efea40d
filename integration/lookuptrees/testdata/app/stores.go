package app

// These rules ask a store that is a struct, whose lookups have bodies, or one that takes more than an id.

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// A Counted store counts its calls.
type Counted struct {
	Store Store
	calls atomic.Int64
}

//waaseyaa:lookup by=ID table=projects missing=sql.ErrNoRows
func (c *Counted) Project(ctx context.Context, id int64) (*Project, error) {
	c.calls.Add(1)
	return c.Store.Project(ctx, id)
}

func (p *PagePolicy) CountedLoop(ctx context.Context, u *User, page *Page) (bool, error) {
	found := false
	for id := page.ProjectID; id != 0 && !found; {
		project, err := p.Counted.Project(ctx, id)
		if err != nil {
			slog.Debug("no project", "id", id)
			return false, err
		}
		found, id = project.OwnerID == u.ID, project.ParentID
	}
	return found, nil
}

func (p *PagePolicy) CountedRecursion(ctx context.Context, u *User, page *Page) access.Result {
	return p.counted(ctx, u, page.ProjectID)
}

func (p *PagePolicy) counted(ctx context.Context, u *User, id int64) access.Result {
	project, err := p.Counted.Project(ctx, id)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return access.Neutral()
	case err != nil:
		return access.Failed(fmt.Errorf("project %d: %w", id, err))
	case project.Private || project.ParentID == 0:
		return access.AllowedIf(project.OwnerID == u.ID)
	}
	return p.counted(ctx, u, project.ParentID)
}

func (p *PagePolicy) CountedDown(ctx context.Context, u *User, page *Page) (bool, error) {
	return p.countDown(ctx, u, page.ProjectID, 24)
}

func (p *PagePolicy) countDown(ctx context.Context, u *User, id int64, left int) (bool, error) {
	if id == 0 || left == 0 {
		return false, nil
	}
	project, err := p.Counted.Project(ctx, id)
	if err != nil {
		return false, err
	}
	if project.OwnerID == u.ID {
		return true, nil
	}
	return p.countDown(ctx, u, project.ParentID, left-1)
}

// OwnedLoop finds only the account's own projects, as a store that serves many tenants does.
func (p *PagePolicy) OwnedLoop(ctx context.Context, u *User, page *Page) (bool, error) {
	for id := page.ProjectID; id != 0; {
		project, err := p.Store.OwnedProject(ctx, OwnedParams{OwnerID: u.ID, ID: id})
		if err != nil {
			return false, err
		}
		id = project.ParentID
	}
	return true, nil
}

func (p *PagePolicy) OwnedRecursion(ctx context.Context, u *User, page *Page) (bool, error) {
	return p.allOwned(ctx, u.ID, page.ProjectID)
}

func (p *PagePolicy) allOwned(ctx context.Context, owner, id int64) (bool, error) {
	if id == 0 {
		return true, nil
	}
	project, err := p.Store.OwnedProject(ctx, OwnedParams{OwnerID: owner, ID: id})
	if err != nil {
		return false, err
	}
	return p.allOwned(ctx, owner, project.ParentID)
}

// SameOwner takes both keys from the row before.
func (p *PagePolicy) SameOwner(ctx context.Context, _ *User, page *Page) (bool, error) {
	project, err := p.Store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	for project.ParentID != 0 {
		project, err = p.Store.OwnedProject(ctx, OwnedParams{OwnerID: project.OwnerID, ID: project.ParentID})
		if err != nil {
			return false, err
		}
	}
	return !project.Private, nil
}

// Unwrapped hands on the number of a nullable id.
func (p *PagePolicy) Unwrapped(ctx context.Context, u *User, page *Page) (bool, error) {
	return p.unwrapped(ctx, u, page.ProjectID)
}

func (p *PagePolicy) unwrapped(ctx context.Context, u *User, id int64) (bool, error) {
	s, err := p.Store.Space(ctx, id)
	if err != nil {
		return false, err
	}
	if s.OwnerID == u.ID {
		return true, nil
	}
	if !s.ParentID.Valid {
		return false, nil
	}
	return p.unwrapped(ctx, u, s.ParentID.Int64)
}

// NullIsZero looks up the space 0 after one that has no parent.
func (p *PagePolicy) NullIsZero(ctx context.Context, u *User, page *Page) (bool, error) {
	return p.nullIsZero(ctx, u, page.ProjectID)
}

func (p *PagePolicy) nullIsZero(ctx context.Context, u *User, id int64) (bool, error) {
	s, err := p.Store.Space(ctx, id)
	if err != nil || s.OwnerID == u.ID {
		return err == nil, err
	}
	return p.nullIsZero(ctx, u, s.ParentID.Int64)
}

// NullEnds never tests Valid.
func (p *PagePolicy) NullEnds(ctx context.Context, u *User, page *Page) (bool, error) {
	for id := page.SpaceID.Int64; id != 0; {
		s, err := p.Store.Space(ctx, id)
		if err != nil {
			return false, err
		}
		if s.OwnerID == u.ID {
			return true, nil
		}
		id = s.ParentID.Int64
	}
	return false, nil
}

// Shared asks one helper at each step of a loop, and outside it.
func (p *PagePolicy) Shared(ctx context.Context, u *User, page *Page) (bool, error) {
	if ok, err := p.manages(ctx, u, page.TeamID); err != nil || ok {
		return ok, err
	}
	for id := page.ProjectID; id != 0; {
		project, err := p.Store.Project(ctx, id)
		if err != nil {
			return false, err
		}
		if ok, err := p.manages(ctx, u, project.ParentID); err != nil || ok {
			return ok, err
		}
		id = project.ParentID
	}
	return false, nil
}

func (p *PagePolicy) manages(ctx context.Context, u *User, id int64) (bool, error) {
	m, err := p.Store.Member(ctx, id, u.ID)
	if err != nil {
		return false, err
	}
	seated, err := p.Store.HasSeat(ctx, id, u.ID)
	return m != nil && (m.Role == Admin || seated && m.Role >= Reader), err
}

// TeamAbove searches a slice at each step of a loop, with a recursion for each of its rows.
func (p *PagePolicy) TeamAbove(ctx context.Context, u *User, page *Page) (bool, error) {
	for id := page.ProjectID; id != 0; {
		project, err := p.Store.Project(ctx, id)
		if err != nil {
			return false, err
		}
		if project.Private {
			return p.linked(ctx, u, project.OwnerID)
		}
		id = project.ParentID
	}
	return false, nil
}

// SeatAbove searches a slice at each step of a loop.
func (p *PagePolicy) SeatAbove(ctx context.Context, u *User, page *Page) (bool, error) {
	for id := page.ProjectID; id != 0; {
		links, err := p.Store.Links(ctx, id)
		if err != nil {
			return false, err
		}
		for _, link := range links {
			if ok, err := p.Store.HasSeat(ctx, link.ChildID, u.ID); err != nil || ok {
				return ok, err
			}
		}
		project, err := p.Store.Project(ctx, id)
		if err != nil {
			return false, err
		}
		id = project.ParentID
	}
	return false, nil
}

// StopsBelow ends its loop before the rows whose recursion would not end.
func (p *PagePolicy) StopsBelow(ctx context.Context, u *User, page *Page) (bool, error) {
	for id := page.ProjectID; id != 0; {
		project, err := p.Store.Project(ctx, id)
		if err != nil || project.OwnerID == u.ID {
			return err == nil, err
		}
		if ok, err := p.linked(ctx, u, project.ParentID); err != nil || ok {
			return ok, err
		}
		id = project.ParentID
	}
	return false, nil
}

func (p *PagePolicy) GuardedLast(ctx context.Context, u *User, page *Page) (bool, error) {
	id := page.ProjectID
	for range 25 {
		project, err := p.Store.Project(ctx, id)
		if err != nil {
			return false, err
		}
		if project.OwnerID == u.ID || project.ParentID == 0 {
			return project.OwnerID == u.ID, nil
		}
		id = project.ParentID
	}
	return false, ErrTooDeep
}

func (p *PagePolicy) GuardedShort(ctx context.Context, u *User, page *Page) (bool, error) {
	best, id := None, page.ProjectID
	for i := 0; i < 10 && id != 0; i++ {
		m, err := p.Store.Member(ctx, id, u.ID)
		if err != nil {
			return false, err
		}
		if m != nil {
			best = max(best, m.Role)
		}
		project, err := p.Store.Project(ctx, id)
		if err != nil {
			return false, err
		}
		id = project.ParentID
	}
	return best >= Editor, nil
}

func (p *PagePolicy) GuardedRole(ctx context.Context, u *User, page *Page) (bool, error) {
	role, err := p.guardedRole(ctx, u, page.ProjectID)
	return role >= Editor, err
}

func (p *PagePolicy) guardedRole(ctx context.Context, u *User, id int64) (Role, error) {
	for i := 0; i < 16 && id != 0; i++ {
		m, err := p.Store.Member(ctx, id, u.ID)
		if err != nil {
			return None, err
		}
		if m != nil {
			return m.Role, nil
		}
		project, err := p.Store.Project(ctx, id)
		if err != nil {
			return None, err
		}
		id = project.ParentID
	}
	return None, nil
}
