package main

import (
	"database/sql"
	"encoding/json"
	"errors"
	"log"
	"net/http"
	"strconv"

	"example.com/projects/db"
)

var errForbidden = errors.New("forbidden")

type taskJSON struct {
	ID    int64  `json:"id"`
	Title string `json:"title"`
	Done  bool   `json:"done"`
}

func (s *server) routes(u *db.User) http.Handler {
	mux := http.NewServeMux()
	for pattern, handler := range map[string]func(*http.Request, *db.User) (any, error){
		"GET /tasks": s.listTasks, "GET /tasks/{id}": s.getTask, "POST /tasks/{id}/done": s.finishTask,
	} {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			switch answer, err := handler(r, u); {
			case err == nil:
				_ = json.NewEncoder(w).Encode(answer)
			case errors.Is(err, errForbidden):
				http.Error(w, "Forbidden", http.StatusForbidden)
			case errors.Is(err, sql.ErrNoRows):
				http.Error(w, "Not Found", http.StatusNotFound)
			default:
				log.Print(err)
				http.Error(w, "Internal Server Error", http.StatusInternalServerError)
			}
		})
	}
	return mux
}

func (s *server) listTasks(r *http.Request, u *db.User) (any, error) {
	tasks, err := s.visibleTasks(r.Context(), u)
	shown := []taskJSON{}
	for _, t := range tasks {
		shown = append(shown, taskJSON{t.ID, t.Title, t.Done})
	}
	return shown, err
}

// findTask answers for a hidden task as for a missing one.
func (s *server) findTask(r *http.Request, u *db.User) (db.Task, error) {
	id, err := strconv.ParseInt(r.PathValue("id"), 10, 64)
	if err != nil {
		return db.Task{}, sql.ErrNoRows
	}
	t, err := s.queries.GetTask(r.Context(), id)
	if err != nil {
		return db.Task{}, err
	}
	ok, err := s.canView(r.Context(), u, &t)
	if err == nil && !ok {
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
	ok, err := s.canEdit(r.Context(), u, &t)
	if err != nil {
		return nil, err
	}
	if !ok {
		return nil, errForbidden
	}
	t, err = s.queries.FinishTask(r.Context(), t.ID)
	return taskJSON{t.ID, t.Title, t.Done}, err
}
