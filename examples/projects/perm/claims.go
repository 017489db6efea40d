package perm

// This file claims that the policies answer just as the old checks do. "accessgen prove" proves it.

import (
	"context"

	"github.com/waaseyaa/accessgen/examples/projects/db"
)

// CouldView picks out the cases that CanView allows.
//
//waaseyaa:always operations=view
func CouldView(ctx context.Context, u *db.User, t *db.Task, p *TaskPolicy) bool {
	ok, err := p.Checks.CanView(ctx, u, t)
	return ok && err == nil
}

// CouldNotView picks out the rest.
//
//waaseyaa:never operations=view
func CouldNotView(ctx context.Context, u *db.User, t *db.Task, p *TaskPolicy) bool {
	return !CouldView(ctx, u, t, p)
}

// CouldEdit picks out the cases that CanEdit allows.
//
//waaseyaa:always operations=update
func CouldEdit(ctx context.Context, u *db.User, t *db.Task, p *TaskPolicy) bool {
	ok, err := p.Checks.CanEdit(ctx, u, t)
	return ok && err == nil
}

// CouldNotEdit picks out the rest.
//
//waaseyaa:never operations=update
func CouldNotEdit(ctx context.Context, u *db.User, t *db.Task, p *TaskPolicy) bool {
	return !CouldEdit(ctx, u, t, p)
}
