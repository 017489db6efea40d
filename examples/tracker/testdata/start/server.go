package main

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"

	"example.com/issues/model"
	"gorm.io/gorm"
)

var errMalformed = errors.New("malformed body")

type server struct {
	db *gorm.DB
}

func newServer(db *gorm.DB) (*server, error) {
	return &server{db: db}, nil
}

type userKey struct{}

// withUser returns the context of a signed-in user's request.
func withUser(ctx context.Context, user *model.User) context.Context {
	return context.WithValue(ctx, userKey{}, user)
}

// routes serves the user who has signed in.
func (s *server) routes(user *model.User) http.Handler {
	mux := http.NewServeMux()
	for pattern, handler := range map[string]func(*http.Request) (any, error){
		"GET /issues":        s.listIssues,
		"GET /issues/{id}":   s.showIssue,
		"PATCH /issues/{id}": s.updateIssue,
	} {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			result, err := handler(r.WithContext(withUser(r.Context(), user)))
			if err != nil {
				http.Error(w, err.Error(), statusOf(err))
				return
			}
			w.Header().Set("Content-Type", "application/json")
			json.NewEncoder(w).Encode(result)
		})
	}
	return mux
}

func statusOf(err error) int {
	switch {
	case errors.Is(err, gorm.ErrRecordNotFound):
		return http.StatusNotFound
	case errors.Is(err, errMalformed):
		return http.StatusBadRequest
	}
	return http.StatusInternalServerError
}
