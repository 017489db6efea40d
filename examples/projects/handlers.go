package main

// This file holds the handlers, and so every question to accessgen.

import (
	"database/sql"
	"errors"
	"net/http"
	"strconv"

	"github.com/waaseyaa/accessgen/examples/projects/db"
	"github.com/waaseyaa/accessgen/runtime/access"
)

type projectJSON struct {
	ID   int64  `json:"id"`
	Name string `json:"name"`
}

type taskJSON struct {
	ID    int64  `json:"id"`
	Title string `json:"title"`
	Done  bool   `json:"done"`
}

func (s *server) listProjects(r *http.Request, u *db.User) (any, error) {
	cond, err := s.az.Project.Where(r.Context(), u, access.View)
	if err != nil {
		return nil, err
	}
	projects, err := s.where("projects", cond).ListAllowedProjects(r.Context())
	shown := []projectJSON{}
	for _, p := range projects {
		shown = append(shown, projectJSON{p.ID, p.Name})
	}
	return shown, err
}

func (s *server) listTasks(r *http.Request, u *db.User) (any, error) {
	cond, err := s.az.Task.Where(r.Context(), u, access.View)
	if err != nil {
		return nil, err
	}
	tasks, err := s.where("tasks", cond).ListAllowedTasks(r.Context())
	shown := []taskJSON{}
	for _, t := range tasks {
		shown = append(shown, taskJSON{t.ID, t.Title, t.Done})
	}
	return shown, err
}

// findTask answers for a hidden task as for a missing one, so that a user cannot tell which ids exist.
func (s *server) findTask(r *http.Request, u *db.User) (db.Task, error) {
	id, err := strconv.ParseInt(r.PathValue("id"), 10, 64)
	if err != nil {
		return db.Task{}, sql.ErrNoRows
	}
	t, err := s.queries.GetTask(r.Context(), id)
	if err == nil {
		err = s.az.Task.View(r.Context(), u, &t).Err()
	}
	if errors.Is(err, access.ErrDenied) {
		return db.Task{}, sql.ErrNoRows
	}
	return t, err
}

func (s *server) getTask(r *http.Request, u *db.User) (any, error) {
	t, err := s.findTask(r, u)
	return taskJSON{t.ID, t.Title, t.Done}, err
}

func (s *server) finishTask(r *http.Request, u *db.User) (any, error) {
	t, err := s.findTask(r, u)
	if err != nil {
		return nil, err
	}
	finished := t
	finished.Done = true
	if err := s.az.Task.CheckWrite(r.Context(), u, &t, &finished).Err(); err != nil {
		return nil, err
	}
	t, err = s.queries.FinishTask(r.Context(), t.ID)
	return taskJSON{t.ID, t.Title, t.Done}, err
}
