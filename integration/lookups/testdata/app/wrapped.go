package app

// These rules are written as checks that were there before accessgen tend to be.

import (
	"context"
	"fmt"
)

// canRead fills its receiver, which may have only an id.
func (p *Project) canRead(ctx context.Context, u *User) (bool, error) {
	stored, err := GetProjectByID(ctx, p.ID)
	if err != nil {
		return false, err
	}
	*p = *stored
	return p.Public || p.OwnerID == u.ID, nil
}

func (p *PagePolicy) ByStub(ctx context.Context, u *User, page *Page) (bool, error) {
	project := &Project{ID: page.ProjectID}
	ok, err := project.canRead(ctx, u)
	return ok && !project.Archived, err
}

//waaseyaa:lookup by=ID missing=ErrNotExist
func handedOn(ctx context.Context, id int64) (*Project, error) { return GetProjectByID(ctx, id) }

func (p *PagePolicy) AssertedThroughCall(ctx context.Context, _ *User, page *Page) (bool, error) {
	_, err := handedOn(ctx, page.ProjectID)
	return IsErrNotExist(err), nil
}

//waaseyaa:lookup by=ID missing=ErrNotExist
func wrappedIfOdd(ctx context.Context, id int64) (*Project, error) {
	if _, err := GetProjectByID(ctx, id); err != nil && id%2 != 0 {
		return nil, fmt.Errorf("odd: %w", err)
	}
	return GetProjectByID(ctx, id)
}

func (p *PagePolicy) InexactAssertedThroughCall(ctx context.Context, _ *User, page *Page) (bool, error) {
	_, err := wrappedIfOdd(ctx, page.ProjectID)
	return IsErrNotExist(err), nil
}

// UpWhilePositive climbs by a column whose NULL is read as zero. The guard ends a ring.
func (p *PagePolicy) UpWhilePositive(ctx context.Context, u *User, page *Page) (bool, error) {
	for id, depth := page.ProjectID, 0; id > 0 && depth < 50; depth++ {
		queue, err := p.s.store.Queue(ctx, id)
		if err != nil {
			return false, err
		}
		if queue.OwnerID == u.ID {
			return true, nil
		}
		id = queue.ParentID
	}
	return false, nil
}

// ByKeyOfSeat goes on from the column by which a row was found, with keys from two rows.
func (p *PagePolicy) ByKeyOfSeat(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	seat, err := p.s.store.Seat(ctx, project.OrgID, page.AuthorID)
	if err != nil {
		return false, err
	}
	return p.s.store.InTeam(ctx, seat.UserID, u.ID)
}
