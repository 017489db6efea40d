package app

import (
	"context"
	"database/sql"
	"errors"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// unmarkedProject reads like a store, and has no directive.
func unmarkedProject(ctx context.Context, projectID int64) (*Project, error) {
	var rows []*Project
	if err := GetEngine(ctx).Select(&rows, "projects", "id = ?", projectID); err != nil || len(rows) == 0 {
		return nil, sql.ErrNoRows
	}
	return rows[0], nil
}

func (p *PagePolicy) InexactEqual(ctx context.Context, u *User, page *Page) (bool, error) {
	_, err := p.s.store.Project(ctx, page.ProjectID)
	return err != sql.ErrNoRows, nil
}

func (p *PagePolicy) InexactOtherError(ctx context.Context, u *User, page *Page) (bool, error) {
	_, err := p.s.store.Project(ctx, page.ProjectID)
	return errors.Is(err, ErrMissing), nil
}

func (p *PagePolicy) InexactAsserted(ctx context.Context, u *User, page *Page) (bool, error) {
	_, err := p.s.store.WrappedProject(ctx, page.ProjectID)
	return !IsErrNotExist(err), nil
}

func (p *PagePolicy) InexactAsRead(ctx context.Context, u *User, page *Page) (bool, error) {
	_, err := p.s.store.WrappedProject(ctx, page.ProjectID)
	var e ErrNotExist
	return errors.As(err, &e) && e.ID == 4, nil
}

func (p *PagePolicy) InexactOtherField(ctx context.Context, u *User, page *Page) (bool, error) {
	m, err := p.s.store.Member(ctx, MemberParams{ProjectID: page.ProjectID, UserID: u.ID, Role: 1})
	return m == nil, err
}

func (p *PagePolicy) InexactNilKey(ctx context.Context, u *User, page *Page) (bool, error) {
	return p.s.store.HasGrant(ctx, &GrantParams{PageID: page.ID, UserID: page.Mirror})
}

func (p *PagePolicy) InexactRelation(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	return project.Org != nil, nil
}

func (p *PagePolicy) InexactNeedsRelation(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	return p.Delegate.Check(ctx, u, access.Update, project).IsAllowed(), nil
}

func (p *PagePolicy) InexactChanged(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	return p.s.touch(project) && false || project.Public, nil
}

func (p *PagePolicy) InexactFirst(ctx context.Context, u *User, page *Page) (bool, error) {
	grants, err := p.s.store.Grants(ctx, page.ID)
	if err != nil {
		return false, err
	}
	return len(grants) > 0 && grants[0].Role > 0, nil
}

func (p *PagePolicy) InexactNilSlice(ctx context.Context, u *User, page *Page) (bool, error) {
	members, err := p.s.store.Members(ctx, page.ProjectID)
	return members != nil, err
}

func (p *PagePolicy) InexactOrder(ctx context.Context, u *User, page *Page) (bool, error) {
	members, _ := p.s.store.Members(ctx, page.ProjectID)
	for _, m := range members {
		seat, err := p.s.store.Seat(ctx, 1, m.UserID)
		if err != nil {
			return false, err
		}
		if seat.Admin {
			return true, nil
		}
	}
	return false, nil
}

func (p *PagePolicy) InexactWhere(ctx context.Context, u *User, page *Page) (bool, error) {
	grants, err := p.s.store.RiskyGrants(ctx, page.ID)
	return len(grants) > 0, err
}

func (p *PagePolicy) InexactUnmarked(ctx context.Context, u *User, page *Page) (bool, error) {
	m, err := p.s.store.UnmarkedMember(ctx, page.ProjectID, u.ID)
	return m != nil, err
}

func (p *PagePolicy) InexactDriver(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := unmarkedProject(ctx, page.ProjectID)
	return err == nil && project.Public, nil
}

func (p *PagePolicy) InexactFieldSetLater(ctx context.Context, u *User, page *Page) (bool, error) {
	arg := MemberParams{UserID: u.ID}
	arg.Role = 1
	arg.ProjectID = page.ProjectID
	m, err := p.s.store.Member(ctx, arg)
	return m != nil, err
}

func (p *PagePolicy) InexactFieldInLiteral(ctx context.Context, u *User, page *Page) (bool, error) {
	arg := MemberParams{UserID: u.ID, Role: 1}
	arg.ProjectID = page.ProjectID
	m, err := p.s.store.Member(ctx, arg)
	return m != nil, err
}

func (m *MemberParams) narrow() { m.Role = 1 }

func (p *PagePolicy) InexactFieldSetByMethod(ctx context.Context, u *User, page *Page) (bool, error) {
	arg := MemberParams{UserID: u.ID}
	arg.narrow()
	arg.ProjectID = page.ProjectID
	m, err := p.s.store.Member(ctx, arg)
	return m != nil, err
}

func (p *PagePolicy) InexactFieldSetByPointer(ctx context.Context, u *User, page *Page) (bool, error) {
	arg := MemberParams{UserID: u.ID}
	alias := &arg
	alias.Role = 1
	arg.ProjectID = page.ProjectID
	m, err := p.s.store.Member(ctx, arg)
	return m != nil, err
}

func (p *PagePolicy) InexactFieldSetByClosure(ctx context.Context, u *User, page *Page) (bool, error) {
	arg := MemberParams{UserID: u.ID}
	narrow := func() { arg.Role = 1 }
	narrow()
	arg.ProjectID = page.ProjectID
	m, err := p.s.store.Member(ctx, arg)
	return m != nil, err
}
