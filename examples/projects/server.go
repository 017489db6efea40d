package main

// This file routes a request, finds its user by a bearer token, and writes the answer.

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"errors"
	"log"
	"net/http"
	"strings"

	"github.com/waaseyaa/accessgen/examples/projects/authz"
	"github.com/waaseyaa/accessgen/examples/projects/db"
	"github.com/waaseyaa/accessgen/examples/projects/perm"
	"github.com/waaseyaa/accessgen/runtime/access"
)

type server struct {
	database
	queries *db.Queries
	az      *authz.Access
}

func newServer(d database) (*server, error) {
	queries := db.New(d.pool)
	checks := &perm.Checker{Store: queries}
	az, err := authz.New(authz.Policies{
		ProjectPolicy: &perm.ProjectPolicy{Checks: checks},
		TaskPolicy:    &perm.TaskPolicy{Checks: checks},
	})
	return &server{d, queries, az}, err
}

func (s *server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /projects", s.handle(s.listProjects))
	mux.Handle("GET /tasks", s.handle(s.listTasks))
	mux.Handle("GET /tasks/{id}", s.handle(s.getTask))
	mux.Handle("POST /tasks/{id}/done", s.handle(s.finishTask))
	return mux
}

func (s *server) handle(handler func(*http.Request, *db.User) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var answer any
		user, err := s.authenticate(r)
		if err == nil {
			answer, err = handler(r, &user)
		}
		if err != nil {
			fail(w, err)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(answer) // It fails only if the client has gone.
	}
}

func fail(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	switch {
	case errors.Is(err, access.ErrPolicyFailed):
		// This comes first, since it wraps the error of a lookup, which may be sql.ErrNoRows.
	case errors.Is(err, access.ErrUnauthenticated):
		status = http.StatusUnauthorized
		w.Header().Set("WWW-Authenticate", "Bearer")
	case errors.Is(err, access.ErrDenied):
		status = http.StatusForbidden
	case errors.Is(err, sql.ErrNoRows):
		status = http.StatusNotFound
	}
	if status == http.StatusInternalServerError {
		log.Print(err)
	}
	http.Error(w, http.StatusText(status), status)
}

func (s *server) authenticate(r *http.Request) (db.User, error) {
	token, isBearer := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	if !isBearer {
		return db.User{}, access.ErrUnauthenticated
	}
	user, err := s.queries.GetUserByToken(r.Context(), hashOf(token))
	if errors.Is(err, sql.ErrNoRows) {
		err = access.ErrUnauthenticated
	}
	return user, err
}

// newToken stores only the token's hash, so a copy of the database signs nobody in.
func (s *server) newToken(ctx context.Context, userID int64) (string, error) {
	token := rand.Text()
	return token, s.queries.CreateToken(ctx, db.CreateTokenParams{Hash: hashOf(token), UserID: userID})
}

func hashOf(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}
