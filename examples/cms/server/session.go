package server

import (
	"context"
	"database/sql"
	"errors"
	"net/http"
	"time"

	"github.com/gorilla/sessions"

	"github.com/waaseyaa/accessgen/examples/cms/content"
	"github.com/waaseyaa/accessgen/examples/cms/database"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/jsonapi"
	"github.com/waaseyaa/accessgen/runtime/user"
)

// The cookie holds only a token, and the database says whose it is. A cookie that held the user's
// id would go on working after logout.
const (
	cookieName      = "cms_session"
	tokenKey        = "token"
	sessionLifetime = 12 * time.Hour
)

func newCookies(ctx context.Context, db *database.DB) (*sessions.CookieStore, error) {
	key, err := db.CookieKey(ctx)
	if err != nil {
		return nil, err
	}
	return sessions.NewCookieStore(key), nil
}

// token returns "" if the request has no cookie, or one that this site did not sign.
func (s *server) token(r *http.Request) string {
	session, err := s.cookies.New(r, cookieName)
	if err != nil {
		return ""
	}
	token, _ := session.Values[tokenKey].(string)
	return token
}

// setToken sets the cookie, or removes it if token is "".
func (s *server) setToken(w http.ResponseWriter, r *http.Request, token string) error {
	session := sessions.NewSession(s.cookies, cookieName)
	session.Values[tokenKey] = token
	session.Options = &sessions.Options{
		Path:     "/",
		MaxAge:   int(sessionLifetime.Seconds()),
		HttpOnly: true,
		SameSite: http.SameSiteLaxMode,
		Secure:   r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https",
	}
	if token == "" {
		session.Options.MaxAge = -1
	}
	return s.cookies.Save(r, w, session)
}

func (s *server) endSession(r *http.Request) error {
	if token := s.token(r); token != "" {
		return s.db.EndSession(r.Context(), token)
	}
	return nil
}

// sessionUser is the Get of [user.Sessions], which asks only for the user's id.
func (s *server) sessionUser(r *http.Request, _ string) (any, error) {
	token := s.token(r)
	if token == "" {
		return nil, nil
	}
	id, err := s.db.SessionUser(r.Context(), token)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return id, err
}

// loadAccount runs on every request, so a new role or a block takes effect at once.
func (s *server) loadAccount(ctx context.Context, id access.ID) (access.Account, error) {
	u, err := s.users.Store.Get(ctx, id.String())
	if errors.Is(err, jsonapi.ErrNotFound) {
		return nil, user.ErrUnknown
	} else if err != nil {
		return nil, err
	}
	roles, err := content.Roles().Find(u.Role)
	if err != nil {
		return nil, err
	}
	return user.New(user.Profile{ID: id, Name: u.Name, Roles: roles, Active: !u.Blocked}), nil
}

func accountOf(r *http.Request) access.Account {
	account, _ := access.AccountFrom(r.Context())
	return access.OrGuest(account)
}
