package perm

// This file tells accessgen which rows the checks read, and makes policies of them.

import (
	"context"
	_ "database/sql" // The directives name its error.

	"github.com/waaseyaa/accessgen/examples/projects/db"
)

// Store is the part of sqlc's Queries that the checks call. The directives are here since sqlc would overwrite them.
type Store interface {
	//waaseyaa:lookup by=ID table=projects missing=sql.ErrNoRows
	GetProject(ctx context.Context, id int64) (db.Project, error)

	//waaseyaa:lookup by=ProjectID,UserID table=memberships missing=sql.ErrNoRows
	GetMembership(ctx context.Context, arg db.GetMembershipParams) (db.Membership, error)
}

// ProjectPolicy says who may see a project.
//
//waaseyaa:policy
type ProjectPolicy struct{ Checks *Checker }

// View lets in the members of the project, and of those above it.
func (p *ProjectPolicy) View(ctx context.Context, u *db.User, project *db.Project) (bool, error) {
	role, err := p.Checks.Role(ctx, u, project.ID)
	return role != "", err
}

// TaskPolicy says who may see and change a task.
//
//waaseyaa:policy
type TaskPolicy struct{ Checks *Checker }

// View wraps the old check.
func (p *TaskPolicy) View(ctx context.Context, u *db.User, t *db.Task) (bool, error) {
	return p.Checks.CanView(ctx, u, t)
}

// Update is written anew, and the claims hold it to the old check.
func (p *TaskPolicy) Update(ctx context.Context, u *db.User, t *db.Task) (bool, error) {
	role, err := p.Checks.Role(ctx, u, t.ProjectID)
	return role == "editor" || role != "" && t.AssigneeID == u.ID, err
}
