package main

import (
	"context"
	"database/sql"
	"math/rand/v2"
	"testing"

	"github.com/waaseyaa/accessgen/examples/projects/db"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/accesstest"
	"github.com/waaseyaa/accessgen/runtime/query"
)

func pointers[T any](rows []T, err error) ([]*T, error) {
	all := make([]*T, len(rows))
	for i := range rows {
		all[i] = &rows[i]
	}
	return all, err
}

// addProjects adds a seeded forest, a ring of two, and under project 1 a chain that is longer than a membership
// reaches. Each new project has a task.
func (s service) addProjects() {
	const forest, ring, chain, end = 10, 40, 42, 52
	random, tx := rand.New(rand.NewPCG(1, 2)), must(s.pool.Begin())
	for id := int64(forest); id < end; id++ {
		parent := sql.NullInt64{Int64: id - 1, Valid: id != forest}
		switch {
		case id == chain:
			parent.Int64 = 1
		case id > forest && id < ring:
			parent = sql.NullInt64{Int64: forest + random.Int64N(id-forest), Valid: random.IntN(6) > 0}
		}
		must(tx.Exec("INSERT INTO projects VALUES ($1, $2, 'P')", id, parent))
		must(tx.Exec("INSERT INTO tasks VALUES ($1, $1, $2, 'T', $3, FALSE)", id, 1+random.IntN(3), id%3 == 0))
		if id < chain && random.IntN(2) == 0 {
			role := []string{"viewer", "editor"}[random.IntN(2)]
			must(tx.Exec("INSERT INTO memberships VALUES ($1, $2, $3)", id, 1+random.IntN(3), role))
		}
	}
	must(tx.Exec("UPDATE projects SET parent_id = $1 WHERE id = $2", ring+1, ring))
	if err := tx.Commit(); err != nil {
		s.t.Fatal(err)
	}
}

// A list is SQL that accessgen derived from the directives, and a decision runs sqlc's queries.
func TestListsAgreeWithDecisions(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s service) {
		s.addProjects()
		projects := accesstest.Lists[*db.Project]{
			Handler:    s.az.Handler(),
			Candidates: s.az.Project.Where, // Unlike Candidates, it fails if a list is not exact.
			Fetch: func(ctx context.Context, cond query.Cond) ([]*db.Project, error) {
				return pointers(s.where("projects", cond).ListAllowedProjects(ctx))
			},
		}
		tasks := accesstest.Lists[*db.Task]{
			Handler:    s.az.Handler(),
			Candidates: s.az.Task.Where,
			Fetch: func(ctx context.Context, cond query.Cond) ([]*db.Task, error) {
				return pointers(s.where("tasks", cond).ListAllowedTasks(ctx))
			},
		}
		for _, u := range must(s.queries.ListUsers(t.Context())) {
			projects.Agree(t, &u, access.View)
			tasks.Agree(t, &u, access.View, access.Update)
		}
	})
}
