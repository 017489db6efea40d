package app

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"gorm.io/gorm"
)

var (
	ErrNoOrg = errors.New("no such organisation")
	// ErrNotFound is another name for the driver's error.
	ErrNotFound = sql.ErrNoRows
	ErrMissing  = errors.New("something is missing")
)

type ErrNotExist struct{ ID int64 }

func (e ErrNotExist) Error() string { return fmt.Sprint("no ", e.ID) }

func IsErrNotExist(err error) bool {
	_, ok := err.(ErrNotExist)
	return ok
}

type MemberParams struct {
	ProjectID, UserID int64
	Role              int
}

type GrantParams struct {
	PageID int64
	UserID *int64
}

type Store interface {
	//waaseyaa:lookup by=ID missing=sql.ErrNoRows
	Project(ctx context.Context, id int64) (*Project, error)

	//waaseyaa:lookup by=ID missing=sql.ErrNoRows
	ProjectOrNull(ctx context.Context, id sql.NullInt64) (Project, error)

	//waaseyaa:lookup by=ID missing=ErrNotExist
	WrappedProject(ctx context.Context, id int64) (*Project, error)

	//waaseyaa:lookup by=OrgID
	Projects(ctx context.Context, orgID int64) ([]*Project, error)

	//waaseyaa:lookup by=ID table=orgs missing=ErrNoOrg
	Org(ctx context.Context, id int64) (Org, error)

	//waaseyaa:lookup by=Slug table=orgs missing=nil where=Open
	OpenOrg(ctx context.Context, slug string) *Org

	//waaseyaa:lookup by=ProjectID,UserID table=members missing=nil
	Member(ctx context.Context, arg MemberParams) (*Member, error)

	//waaseyaa:lookup by=ProjectID table=members
	Members(ctx context.Context, projectID int64) ([]Member, error)

	//waaseyaa:lookup by=OrgID,UserID table=seats missing=sql.ErrNoRows
	Seat(ctx context.Context, orgID, userID int64) (*Seat, error)

	//waaseyaa:lookup by=PageID table=grants where=Live
	Grants(ctx context.Context, pageID int64) ([]Grant, error)

	//waaseyaa:lookup by=PageID table=grants where=Risky
	RiskyGrants(ctx context.Context, pageID int64) ([]Grant, error)

	//waaseyaa:lookup of=Grant by=PageID,UserID table=grants where=Live
	HasGrant(ctx context.Context, arg *GrantParams) (bool, error)

	//waaseyaa:lookup of=Grant by=PageID,TeamID table=grants
	TeamGrants(ctx context.Context, pageID, teamID int64) (int64, error)

	//waaseyaa:lookup by=UserID table=teammates
	TeamsOf(ctx context.Context, userID int64) ([]Teammate, error)

	//waaseyaa:lookup of=Teammate by=UserID,TeamID table=teammates
	InTeam(ctx context.Context, userID, teamID int64) (bool, error)

	//waaseyaa:lookup by=ID missing=gorm.ErrRecordNotFound
	Queue(ctx context.Context, id int64) (*Queue, error)

	//waaseyaa:lookup of=Agent by=QueueID,UserID table=agents
	IsAgent(ctx context.Context, queueID, userID int64) (bool, error)

	UnmarkedMember(ctx context.Context, projectID, userID int64) (*Member, error)
}

// A Querier returns the rows of a table that pass a test, in a slice of the type that into points to.
type Querier interface {
	Select(into any, table, where string, args ...any) error
}

// EngineKey is the key of the context's Querier.
type EngineKey struct{}

func GetEngine(ctx context.Context) Querier { return ctx.Value(EngineKey{}).(Querier) }

// GetProjectByID is a lookup in the style that has no store.
//
//waaseyaa:lookup by=ID missing=ErrNotExist
func GetProjectByID(ctx context.Context, id int64) (*Project, error) {
	var rows []*Project
	if err := GetEngine(ctx).Select(&rows, "projects", "id = ?", id); err != nil {
		return nil, err
	} else if len(rows) == 0 {
		return nil, ErrNotExist{id}
	}
	return rows[0], nil
}

//waaseyaa:lookup of=Member by=ProjectID table=members
func CountMembers(e Querier, projectID int32) (int, error) {
	var rows []Member
	err := e.Select(&rows, "members", "project_id = ?", projectID)
	return len(rows), err
}

// SQL is the Store.
type SQL struct{ Querier }

func all[T any](s SQL, table, where string, args ...any) (rows []T, err error) {
	err = s.Select(&rows, table, where, args...)
	return rows, err
}

func one[T any](s SQL, missing error, table, where string, args ...any) (*T, error) {
	rows, err := all[*T](s, table, where, args...)
	if err != nil {
		return nil, err
	} else if len(rows) == 0 {
		return nil, missing
	}
	return rows[0], nil
}

func value[T any](row *T, err error) (zero T, _ error) {
	if row == nil {
		return zero, err
	}
	return *row, err
}

func some[T any](rows []T, err error) (bool, error) { return len(rows) > 0, err }

func (s SQL) Project(_ context.Context, id int64) (*Project, error) {
	// It wraps what it promises, and something else too.
	p, err := one[Project](s, fmt.Errorf("%w: %w", ErrMissing, sql.ErrNoRows), "projects", "id = ?", id)
	if p != nil && p.ID%2 == 0 {
		p.Org = &Org{ID: p.OrgID, PayerID: 1}
	}
	return p, err
}

func (s SQL) ProjectOrNull(_ context.Context, id sql.NullInt64) (Project, error) {
	return value(one[Project](s, sql.ErrNoRows, "projects", "id = ?", id))
}

func (s SQL) WrappedProject(_ context.Context, id int64) (*Project, error) {
	return one[Project](s, fmt.Errorf("store: %w", ErrNotExist{id}), "projects", "id = ?", id)
}

func (s SQL) Projects(_ context.Context, orgID int64) ([]*Project, error) {
	return all[*Project](s, "projects", "org_id = ?", orgID)
}

func (s SQL) Org(_ context.Context, id int64) (Org, error) {
	return value(one[Org](s, ErrNoOrg, "orgs", "id = ?", id))
}

func (s SQL) OpenOrg(_ context.Context, slug string) *Org {
	org, _ := one[Org](s, nil, "orgs", "slug = ? AND NOT closed", slug)
	return org
}

func (s SQL) Member(_ context.Context, arg MemberParams) (*Member, error) {
	return one[Member](s, nil, "members", "project_id = ? AND user_id = ? AND role >= ?", arg.ProjectID, arg.UserID, arg.Role)
}

func (s SQL) UnmarkedMember(ctx context.Context, projectID, userID int64) (*Member, error) {
	return s.Member(ctx, MemberParams{ProjectID: projectID, UserID: userID})
}

func (s SQL) Members(_ context.Context, projectID int64) ([]Member, error) {
	return all[Member](s, "members", "project_id = ?", projectID)
}

func (s SQL) Seat(_ context.Context, orgID, userID int64) (*Seat, error) {
	return one[Seat](s, sql.ErrNoRows, "seats", "org_id = ? AND user_id = ?", orgID, userID)
}

func (s SQL) Grants(_ context.Context, pageID int64) ([]Grant, error) {
	return all[Grant](s, "grants", "page_id = ? AND NOT revoked", pageID)
}

func (s SQL) RiskyGrants(_ context.Context, pageID int64) ([]Grant, error) {
	return all[Grant](s, "grants", "page_id = ? AND user_id > 1", pageID)
}

func (s SQL) HasGrant(_ context.Context, arg *GrantParams) (bool, error) {
	if arg.UserID == nil {
		return some(all[Grant](s, "grants", "page_id = ? AND NOT revoked", arg.PageID))
	}
	return some(all[Grant](s, "grants", "page_id = ? AND user_id = ? AND NOT revoked", arg.PageID, *arg.UserID))
}

func (s SQL) TeamGrants(_ context.Context, pageID, teamID int64) (int64, error) {
	rows, err := all[Grant](s, "grants", "page_id = ? AND team_id = ?", pageID, teamID)
	return int64(len(rows)), err
}

func (s SQL) TeamsOf(_ context.Context, userID int64) ([]Teammate, error) {
	return all[Teammate](s, "teammates", "user_id = ?", userID)
}

func (s SQL) InTeam(_ context.Context, userID, teamID int64) (bool, error) {
	return some(all[Teammate](s, "teammates", "user_id = ? AND team_id = ?", userID, teamID))
}

func (s SQL) Queue(_ context.Context, id int64) (*Queue, error) {
	return one[Queue](s, gorm.ErrRecordNotFound, "queues", "id = ? AND deleted_at IS NULL", id)
}

func (s SQL) IsAgent(_ context.Context, queueID, userID int64) (bool, error) {
	return some(all[Agent](s, "agents", "queue_id = ? AND user_id = ? AND deleted_at IS NULL", queueID, userID))
}
