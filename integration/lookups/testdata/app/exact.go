package app

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type service struct {
	store Store
	// touch may change what it is handed.
	touch func(*Project) bool
}

//waaseyaa:policy
type PagePolicy struct {
	s        *service
	Delegate access.Delegate
}

func NewPagePolicy(store Store) *PagePolicy {
	return &PagePolicy{s: &service{store, func(p *Project) bool { p.Public = true; return true }}}
}

func (s *service) project(ctx context.Context, id int64) (*Project, error) {
	project, err := s.store.Project(ctx, id)
	if err != nil {
		slog.DebugContext(ctx, "no project", "id", id, "error", err.Error())
		return nil, fmt.Errorf("reading the project %d: %w", id, err)
	}
	return project, nil
}

// manages is shared and not small, so it is a rule that takes a found row.
func (s *service) manages(ctx context.Context, u *User, project *Project) bool {
	if project.Archived && !project.Public {
		return false
	}
	m, _ := s.store.Member(ctx, MemberParams{ProjectID: project.ID, UserID: u.ID})
	return project.OwnerID == u.ID || m != nil && m.Role > 1 || project.Public && project.OrgID == 2
}

func isNotFound(err error) bool { return errors.Is(err, ErrNotFound) }

func isNotExist(err error) bool {
	var notExist ErrNotExist
	return errors.As(err, &notExist)
}

func (p *PagePolicy) View(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	m, err := p.s.store.Member(ctx, MemberParams{ProjectID: project.ID, UserID: u.ID})
	return m != nil, err
}

func (p *PagePolicy) Wrapped(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.project(ctx, page.ProjectID)
	switch {
	case errors.Is(err, context.Canceled):
		return false, err
	case isNotFound(err):
		return page.AuthorID == u.ID, nil
	case err != nil:
		return false, err
	}
	return project.OwnerID == u.ID, nil
}

func (p *PagePolicy) Tolerant(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return false, err
	}
	return project == nil || !project.Archived, nil
}

func (p *PagePolicy) Careless(ctx context.Context, u *User, page *Page) (bool, error) {
	project, _ := p.s.store.Project(ctx, page.ProjectID)
	return !project.Public, nil
}

func (p *PagePolicy) Asserted(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := GetProjectByID(ctx, page.ProjectID)
	if IsErrNotExist(err) {
		return page.Draft, nil
	} else if err != nil {
		return false, err
	}
	return project.Public, nil
}

func (p *PagePolicy) Switched(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := GetProjectByID(ctx, page.ProjectID)
	switch err.(type) {
	case nil:
		return project.OwnerID == u.ID, nil
	case ErrNotExist:
		return true, nil
	default:
		return false, err
	}
}

func (p *PagePolicy) As(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.WrappedProject(ctx, page.ProjectID)
	if isNotExist(err) {
		return true, nil
	}
	return err == nil && project.Archived, err
}

func (p *PagePolicy) AsType(ctx context.Context, u *User, page *Page) (bool, error) {
	_, err := p.s.store.WrappedProject(ctx, page.ProjectID)
	_, gone := errors.AsType[ErrNotExist](fmt.Errorf("asking: %w", err))
	return gone, nil
}

func (p *PagePolicy) Widened(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, int64(page.Small))
	return err == nil && project.Public, err
}

func (p *PagePolicy) Narrowed(ctx context.Context, u *User, page *Page) (bool, error) {
	n, err := CountMembers(GetEngine(ctx), int32(page.ProjectID))
	return n > 1, err
}

func (p *PagePolicy) Computed(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID+1)
	return err == nil && project.OwnerID == u.ID, nil
}

func (p *PagePolicy) Pointer(ctx context.Context, u *User, page *Page) (bool, error) {
	if page.Mirror == nil {
		return page.Draft, nil
	}
	m, err := p.s.store.Member(ctx, MemberParams{ProjectID: *page.Mirror, UserID: u.ID})
	return m == nil, err
}

func (p *PagePolicy) Null(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.ProjectOrNull(ctx, page.Origin)
	return err != nil || project.Public, nil
}

func (p *PagePolicy) NullAsZero(ctx context.Context, u *User, page *Page) (bool, error) {
	members, err := p.s.store.Members(ctx, page.Origin.Int64)
	return slices.ContainsFunc(members, func(m Member) bool { return m.UserID == u.ID }), err
}

func (p *PagePolicy) Chosen(ctx context.Context, u *User, page *Page) (bool, error) {
	id := page.ProjectID
	if page.Draft {
		id = 2
	} else if page.Mirror != nil {
		id = *page.Mirror
	}
	project, err := p.s.project(ctx, id)
	if err != nil {
		return false, err
	}
	m, err := p.s.store.Member(ctx, MemberParams{ProjectID: project.ID, UserID: u.ID})
	return project.Public || m != nil, err
}

func (p *PagePolicy) ChosenUser(ctx context.Context, u *User, page *Page) (bool, error) {
	who := u.ID
	if page.Draft {
		who = 1
	}
	m, err := p.s.store.Member(ctx, MemberParams{ProjectID: page.ProjectID, UserID: who})
	return m != nil && m.Role > 0, err
}

func (p *PagePolicy) OwnRank(ctx context.Context, u *User, page *Page) (bool, error) {
	m, err := p.s.store.Member(ctx, MemberParams{ProjectID: page.ProjectID, UserID: u.ID})
	return m != nil && m.Role >= m.Least, err
}

func (p *PagePolicy) Outranks(ctx context.Context, u *User, page *Page) (bool, error) {
	mine, err := p.s.store.Member(ctx, MemberParams{ProjectID: page.ProjectID, UserID: u.ID})
	if mine == nil {
		return false, err
	}
	theirs, err := p.s.store.Member(ctx, MemberParams{ProjectID: page.ProjectID, UserID: page.AuthorID})
	return theirs == nil || mine.Role > theirs.Role, err
}

func (p *PagePolicy) TwoRows(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	seat, err := p.s.store.Seat(ctx, project.OrgID, page.AuthorID)
	if errors.Is(err, sql.ErrNoRows) {
		return project.OwnerID == u.ID, nil
	}
	return err == nil && seat.Admin, err
}

func (p *PagePolicy) ZeroValue(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	org, _ := p.s.store.Org(ctx, project.OrgID)
	return org.PayerID == u.ID, nil
}

func (p *PagePolicy) OneWhere(ctx context.Context, u *User, page *Page) (bool, error) {
	org := p.s.store.OpenOrg(ctx, page.Slug)
	if org == nil {
		return page.Draft, nil
	}
	seat, err := p.s.store.Seat(ctx, org.ID, u.ID)
	return org.PayerID == org.ID || err == nil && !seat.Admin, nil
}

func (p *PagePolicy) Highest(ctx context.Context, u *User, page *Page) (bool, error) {
	grants, err := p.s.store.Grants(ctx, page.ID)
	if err != nil {
		return false, err
	}
	best := -1
	for _, g := range grants {
		if g.UserID != nil && *g.UserID == u.ID {
			best = max(best, g.Role)
		}
	}
	return best > 0 || len(grants) == 0, nil
}

func (p *PagePolicy) NullableField(ctx context.Context, u *User, page *Page) (bool, error) {
	has, err := p.s.store.HasGrant(ctx, &GrantParams{PageID: page.ID, UserID: &u.ID})
	return !has, err
}

func (p *PagePolicy) AuthorHasGrant(ctx context.Context, u *User, page *Page) (bool, error) {
	return p.s.store.HasGrant(ctx, &GrantParams{PageID: page.ID, UserID: &page.AuthorID})
}

func (p *PagePolicy) ElementKey(ctx context.Context, u *User, page *Page) (bool, error) {
	grants, err := p.s.store.Grants(ctx, page.ID)
	if err != nil {
		return false, err
	}
	for _, g := range grants {
		if !g.TeamID.Valid {
			continue
		}
		if in, err := p.s.store.InTeam(ctx, u.ID, int64(g.TeamID.Int32)); err != nil || in {
			return in, err
		}
	}
	return false, nil
}

func (p *PagePolicy) ElementAndRow(ctx context.Context, u *User, page *Page) (bool, error) {
	grants, err := p.s.store.Grants(ctx, page.ID)
	if err != nil {
		return false, err
	}
	for _, g := range grants {
		if g.UserID == nil {
			continue
		}
		m, err := p.s.store.Member(ctx, MemberParams{ProjectID: page.ProjectID, UserID: *g.UserID})
		if err != nil || m == nil {
			return false, err
		}
	}
	return true, nil
}

func (p *PagePolicy) MyTeams(ctx context.Context, u *User, page *Page) (bool, error) {
	teams, err := p.s.store.TeamsOf(ctx, u.ID)
	if err != nil {
		return false, err
	}
	for _, t := range teams {
		n, err := p.s.store.TeamGrants(ctx, page.ID, t.TeamID)
		if err != nil {
			return false, err
		}
		if n > 0 {
			return true, nil
		}
	}
	return false, nil
}

func (p *PagePolicy) EachOfAccount(ctx context.Context, u *User, page *Page) (bool, error) {
	for _, id := range u.Teams {
		m, err := p.s.store.Member(ctx, MemberParams{ProjectID: page.ProjectID, UserID: id})
		if err != nil {
			return false, err
		}
		if m != nil {
			return m.Role > 0, nil
		}
	}
	return false, nil
}

func (p *PagePolicy) Rule(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	return p.s.manages(ctx, u, project), nil
}

func (p *PagePolicy) Siblings(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	projects, err := p.s.store.Projects(ctx, project.OrgID)
	for _, other := range projects {
		if other.ID != project.ID && p.s.manages(ctx, u, other) {
			return true, nil
		}
	}
	return false, err
}

func (p *PagePolicy) Delegated(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	return p.Delegate.Check(ctx, u, access.View, project).IsAllowed(), nil
}

func (p *PagePolicy) DelegatedNil(ctx context.Context, u *User, page *Page) (bool, error) {
	project, _ := p.s.store.Project(ctx, page.ProjectID)
	return !p.Delegate.Check(ctx, u, access.View, project).IsAllowed(), nil
}

func (p *PagePolicy) DelegatedValue(ctx context.Context, u *User, page *Page) (bool, error) {
	project, err := p.s.store.ProjectOrNull(ctx, page.Origin)
	if err != nil {
		return false, err
	}
	return p.Delegate.Check(ctx, u, access.View, &project).IsAllowed(), nil
}

//waaseyaa:policy
type ProjectPolicy struct{ Store Store }

func (p *ProjectPolicy) View(ctx context.Context, u *User, project *Project) (bool, error) {
	_, err := p.Store.Seat(ctx, project.OrgID, u.ID)
	return project.Public || err == nil, nil
}

func (p *ProjectPolicy) Update(ctx context.Context, u *User, project *Project) (bool, error) {
	return project.Public || project.Org != nil && project.Org.PayerID == u.ID, nil
}

//waaseyaa:policy
type TicketPolicy struct{ Store Store }

func (p *TicketPolicy) View(ctx context.Context, u *User, t *Ticket) (bool, error) {
	return p.Store.IsAgent(ctx, t.QueueID, u.ID)
}

func (p *TicketPolicy) Update(ctx context.Context, u *User, t *Ticket) (bool, error) {
	q, err := p.Store.Queue(ctx, t.QueueID)
	if errors.Is(err, gorm.ErrRecordNotFound) {
		return true, nil
	}
	return err == nil && q.OwnerID == u.ID, err
}

func (p *TicketPolicy) Delete(ctx context.Context, u *User, t *Ticket) (bool, error) {
	q, err := p.Store.Queue(ctx, t.QueueID)
	if err != nil {
		return false, err
	}
	return p.inherits(ctx, u, q)
}

// inherits asks about an agent of the queue, or of one above it. The queue 0 is the root.
func (p *TicketPolicy) inherits(ctx context.Context, u *User, q *Queue) (bool, error) {
	if is, err := p.Store.IsAgent(ctx, q.ParentID, u.ID); err != nil || is || q.ID == 0 {
		return is, err
	}
	parent, err := p.Store.Queue(ctx, q.ParentID)
	if err != nil {
		return false, err
	}
	return p.inherits(ctx, u, parent)
}

func (p *PagePolicy) ParamsFilledLater(ctx context.Context, u *User, page *Page) (bool, error) {
	arg := MemberParams{UserID: u.ID}
	arg.ProjectID = page.ProjectID
	m, err := p.s.store.Member(ctx, arg)
	return m != nil, err
}

func (p *PagePolicy) ParamsFilledByField(ctx context.Context, u *User, page *Page) (bool, error) {
	arg := MemberParams{}
	arg.UserID = u.ID
	arg.ProjectID = page.ProjectID
	m, err := p.s.store.Member(ctx, arg)
	return m != nil, err
}
