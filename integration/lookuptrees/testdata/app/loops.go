package app

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
)

func (p *PagePolicy) ByPointer(ctx context.Context, u *User, page *Page) (bool, error) {
	for id := page.FolderID; id != nil; {
		f, err := p.Store.Folder(ctx, *id)
		if err != nil {
			return false, err
		}
		if f.OwnerID == u.ID {
			return true, nil
		}
		id = f.ParentID
	}
	return false, nil
}

// NoneLocked would allow a ring, if a walk that found nothing were enough.
func (p *PagePolicy) NoneLocked(ctx context.Context, _ *User, page *Page) (bool, error) {
	for id := page.FolderID; id != nil; {
		f, err := p.Store.Folder(ctx, *id)
		if errors.Is(err, sql.ErrNoRows) {
			break
		}
		if err != nil || f.Locked {
			return false, err
		}
		id = f.ParentID
	}
	return true, nil
}

func (p *PagePolicy) UntilZero(ctx context.Context, u *User, page *Page) (bool, error) {
	for id := page.ProjectID; id != 0; {
		m, err := p.Store.Member(ctx, id, u.ID)
		if err != nil {
			return false, err
		}
		if m != nil {
			return m.Role >= Editor, nil
		}
		project, err := p.Store.Project(ctx, id)
		if err != nil {
			return false, fmt.Errorf("project %d: %w", id, err)
		}
		id = project.ParentID
	}
	return false, nil
}

func (p *PagePolicy) ByNullable(ctx context.Context, u *User, page *Page) (bool, error) {
	for id := page.SpaceID; id.Valid; {
		s, err := p.Store.Space(ctx, id.Int64)
		if err != nil {
			return false, err
		}
		if s.OwnerID == u.ID {
			return true, nil
		}
		id = s.ParentID
	}
	return false, nil
}

func (p *PagePolicy) BySlug(ctx context.Context, u *User, page *Page) (bool, error) {
	for slug := page.Topic; slug != ""; {
		t, err := p.Store.Topic(ctx, slug)
		if err != nil {
			return false, err
		}
		if t.OwnerID == u.ID {
			return true, nil
		}
		slug = t.Parent
	}
	return false, nil
}

// Greatest looks up the project 0 if a page names it.
func (p *PagePolicy) Greatest(ctx context.Context, u *User, page *Page) (bool, error) {
	best, id := None, page.ProjectID
	for {
		project, err := p.Store.Project(ctx, id)
		if err != nil {
			return false, err
		}
		m, err := p.Store.Member(ctx, project.ID, u.ID)
		if err != nil {
			return false, err
		}
		if m != nil && m.Role > best {
			best = m.Role
		}
		if project.ParentID == 0 {
			break
		}
		id = project.ParentID
	}
	return best >= Editor, nil
}

func (p *PagePolicy) OwnsTop(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.Store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	for project.ParentID != 0 {
		if project, err = p.Store.Project(ctx, project.ParentID); err != nil {
			return false, err
		}
	}
	return project.OwnerID == u.ID, nil
}

func (p *PagePolicy) UntilNil(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.Store.ProjectOrNil(ctx, page.ProjectID)
	for err == nil && project != nil {
		if project.Private && project.OwnerID != u.ID {
			return false, nil
		}
		project, err = p.Store.ProjectOrNil(ctx, project.ParentID)
	}
	return true, err
}

// Unchecked panics at a project that is gone.
func (p *PagePolicy) Unchecked(ctx context.Context, _ *User, page *Page) (bool, error) {
	for id := page.ProjectID; id != 0; {
		project, err := p.Store.ProjectOrNil(ctx, id)
		if err != nil || project.Private {
			return false, err
		}
		id = project.ParentID
	}
	return true, nil
}

func (p *PagePolicy) ZeroRow(ctx context.Context, _ *User, page *Page) (bool, error) {
	for id := page.ProjectID; id != 0; {
		project, err := p.Store.ProjectOrZero(ctx, id)
		if err != nil || project.Private {
			return false, err
		}
		id = project.ParentID
	}
	return true, nil
}

// TwoCursors keeps both the row and the id, and turns a nullable id into a plain one.
func (p *PagePolicy) TwoCursors(ctx context.Context, u *User, page *Page) (bool, error) {
	var s Space
	var err error
	for id := page.ProjectID; id != 0; {
		if s, err = p.Store.Space(ctx, id); err != nil {
			return false, err
		}
		if id = 0; s.ParentID.Valid {
			id = s.ParentID.Int64
		}
	}
	return s.OwnerID == u.ID, nil
}

func (p *PagePolicy) Guarded(ctx context.Context, u *User, page *Page) (bool, error) {
	for id, i := page.FolderID, 0; id != nil && i < 25; i++ {
		f, err := p.Store.Folder(ctx, *id)
		if err != nil || f.Locked {
			return false, err
		}
		id = f.ParentID
	}
	return page.AuthorID != u.ID, nil
}

func (p *PagePolicy) FailsDeep(ctx context.Context, _ *User, page *Page) (bool, error) {
	id := page.ProjectID
	for depth := 0; id != 0; depth++ {
		if depth >= 25 {
			return false, ErrTooDeep
		}
		project, err := p.Store.Project(ctx, id)
		if err != nil || project.Private {
			return false, err
		}
		id = project.ParentID
	}
	return true, nil
}

func (p *PagePolicy) Near(ctx context.Context, u *User, page *Page) (bool, error) {
	id := page.ProjectID
	for range 3 {
		project, err := p.Store.Project(ctx, id)
		if err != nil {
			return false, err
		}
		if project.OwnerID == u.ID {
			return true, nil
		}
		id = project.ParentID
	}
	return false, nil
}

func (p *PagePolicy) Ranged(ctx context.Context, u *User, page *Page) (bool, error) {
	id := page.FolderID
	for range 25 {
		if id == nil {
			return false, nil
		}
		f, err := p.Store.Folder(ctx, *id)
		if err != nil {
			return false, err
		}
		if f.OwnerID == u.ID {
			return true, nil
		}
		id = f.ParentID
	}
	return page.AuthorID == u.ID, nil
}

// InexactAuthor compares each row of the walk with the page.
func (p *PagePolicy) InexactAuthor(ctx context.Context, _ *User, page *Page) (bool, error) {
	for id := page.FolderID; id != nil; {
		f, err := p.Store.Folder(ctx, *id)
		if err != nil {
			return false, err
		}
		if f.OwnerID == page.AuthorID {
			return true, nil
		}
		id = f.ParentID
	}
	return false, nil
}

// InexactFork lets each row choose where the walk goes next.
func (p *PagePolicy) InexactFork(ctx context.Context, u *User, page *Page) (bool, error) {
	for id := page.ProjectID; id != 0; {
		project, err := p.Store.Project(ctx, id)
		if err != nil {
			return false, err
		}
		if project.OwnerID == u.ID {
			return true, nil
		}
		if id = project.ParentID; project.Private {
			id = project.OwnerID
		}
	}
	return false, nil
}

// InexactSeen ends on a ring, and then allows the author.
func (p *PagePolicy) InexactSeen(ctx context.Context, u *User, page *Page) (bool, error) {
	seen := map[int64]bool{}
	for id := page.ProjectID; id != 0; {
		if seen[id] {
			return page.AuthorID == u.ID, nil
		}
		seen[id] = true
		project, err := p.Store.Project(ctx, id)
		if err != nil {
			return false, err
		}
		if project.OwnerID == u.ID {
			return true, nil
		}
		id = project.ParentID
	}
	return false, nil
}
