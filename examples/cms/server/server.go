// Package server is the CMS's HTTP side: signing in, the JSON:API and the admin page.
package server

import (
	"context"
	"encoding/json"
	"html/template"
	"log/slog"
	"net/http"
	"time"

	"github.com/gorilla/sessions"

	"github.com/waaseyaa/accessgen/examples/cms/authz"
	"github.com/waaseyaa/accessgen/examples/cms/content"
	"github.com/waaseyaa/accessgen/examples/cms/database"
	"github.com/waaseyaa/accessgen/runtime/jsonapi"
	"github.com/waaseyaa/accessgen/runtime/routing"
	"github.com/waaseyaa/accessgen/runtime/user"
)

const (
	// requestTimeout keeps a database that hangs from holding requests for ever.
	requestTimeout = 20 * time.Second
	challenge      = `Cookie form-action="/login"`
	contentPolicy  = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)

type server struct {
	az      *authz.Access
	db      *database.DB
	cookies *sessions.CookieStore
	page    *template.Template
	nodes   jsonapi.Collection[content.Node]
	users   jsonapi.Collection[content.User]
}

// New returns the whole site, over an installed database.
func New(ctx context.Context, db *database.DB) (http.Handler, error) {
	az, err := authz.New(authz.Policies{})
	if err != nil {
		return nil, err
	}
	if err := content.Roles().Validate(az.Permissions()); err != nil {
		return nil, err
	}
	s := &server{az: az, db: db}
	if s.cookies, err = newCookies(ctx, db); err != nil {
		return nil, err
	}
	if s.page, err = template.ParseFS(admin, "admin/index.html"); err != nil {
		return nil, err
	}
	api, err := s.newAPI()
	if err != nil {
		return nil, err
	}

	mux := routing.NewMux(routing.NewChecker(az.Gate(), routing.WithChallenge(challenge)))
	s.MountRoutes(mux)
	mux.Handle("/api/", routing.Requirements{Public: true}, api) // The controller checks each entity.

	accounts := user.Sessions{Get: s.sessionUser, Load: s.loadAccount}
	sameOrigin := http.NewCrossOriginProtection()
	sameOrigin.SetDenyHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		refuse(w, r, http.StatusForbidden, "a page of another origin may not change anything here")
	}))
	return withDefaults(sameOrigin.Handler(accounts.Middleware(mux))), nil
}

func withDefaults(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "private, no-store")
		ctx, cancel := context.WithTimeout(r.Context(), requestTimeout)
		defer cancel()
		next.ServeHTTP(w, r.WithContext(ctx))
	})
}

func writeJSON(w http.ResponseWriter, value any) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(value) // A client that has gone needs no answer.
}

func refuse(w http.ResponseWriter, r *http.Request, status int, reason string) {
	routing.RespondJSON(w, r, routing.Refusal{Status: status, Reason: reason})
}

// unavailable sends a failure's cause to the log, and not to the client.
func unavailable(w http.ResponseWriter, r *http.Request, err error) {
	slog.ErrorContext(r.Context(), "the request failed", "route", r.Pattern, "error", err)
	refuse(w, r, http.StatusServiceUnavailable, "that did not work; try again shortly")
}
