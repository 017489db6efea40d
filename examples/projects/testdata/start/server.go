package main

import (
	"context"
	"database/sql"

	"example.com/projects/db"
	"example.com/projects/perm"
)

type server struct {
	pool    *sql.DB
	queries *db.Queries
	checks  *perm.Checker
}

func newServer(pool *sql.DB) (*server, error) {
	queries := db.New(pool)
	return &server{pool, queries, &perm.Checker{Store: queries}}, nil
}

func (s *server) canView(ctx context.Context, u *db.User, t *db.Task) (bool, error) {
	return s.checks.CanView(ctx, u, t)
}

func (s *server) canEdit(ctx context.Context, u *db.User, t *db.Task) (bool, error) {
	return s.checks.CanEdit(ctx, u, t)
}

// visibleTasks reads every task, and asks about each.
func (s *server) visibleTasks(ctx context.Context, u *db.User) ([]db.Task, error) {
	all, err := s.queries.ListTasks(ctx)
	if err != nil {
		return nil, err
	}
	var visible []db.Task
	for _, t := range all {
		ok, err := s.canView(ctx, u, &t)
		if err != nil {
			return nil, err
		}
		if ok {
			visible = append(visible, t)
		}
	}
	return visible, nil
}
