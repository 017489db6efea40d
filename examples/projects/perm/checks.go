// Package perm says who may do what.
package perm

import (
	"context"
	"database/sql"
	"errors"

	"github.com/waaseyaa/accessgen/examples/projects/db"
)

// maxDepth is how many projects a membership reaches, its own included. It also ends a cycle of parents.
const maxDepth = 8

// Checker holds the checks that the service had before accessgen.
type Checker struct{ Store Store }

// Role returns the role of the user's nearest membership, in the project or above it, or "" if there is none.
func (c *Checker) Role(ctx context.Context, u *db.User, projectID int64) (string, error) {
	for range maxDepth {
		m, err := c.Store.GetMembership(ctx, db.GetMembershipParams{ProjectID: projectID, UserID: u.ID})
		if !errors.Is(err, sql.ErrNoRows) {
			return m.Role, err
		}
		project, err := c.Store.GetProject(ctx, projectID)
		if err != nil || !project.ParentID.Valid {
			return "", err
		}
		projectID = project.ParentID.Int64
	}
	return "", nil
}

// CanView lets members see a task. A private one is for editors and its assignee.
func (c *Checker) CanView(ctx context.Context, u *db.User, t *db.Task) (bool, error) {
	role, err := c.Role(ctx, u, t.ProjectID)
	if err != nil || role == "" {
		return false, err
	}
	return !t.Private || role == "editor" || t.AssigneeID == u.ID, nil
}

// CanEdit lets editors change any task, and other members their own.
func (c *Checker) CanEdit(ctx context.Context, u *db.User, t *db.Task) (bool, error) {
	role, err := c.Role(ctx, u, t.ProjectID)
	if err != nil || role == "" {
		return false, err
	}
	return role == "editor" || t.AssigneeID == u.ID, nil
}
