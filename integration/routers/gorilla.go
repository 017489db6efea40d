package routers

import (
	"net/http"

	"github.com/gorilla/sessions"

	"github.com/waaseyaa/accessgen/runtime/user"
)

// newStore replaces gorilla's default cookie, which scripts can read and other sites can send.
func newStore(key []byte) *sessions.CookieStore {
	store := sessions.NewCookieStore(key)
	store.Options.HttpOnly = true
	store.Options.SameSite = http.SameSiteLaxMode
	return store
}

// getFrom returns a Get for user.Sessions.
func getFrom(store *sessions.CookieStore) func(*http.Request, string) (any, error) {
	return func(r *http.Request, key string) (any, error) {
		session, err := store.Get(r, "session")
		if err != nil {
			return nil, err
		}
		return session.Values[key], nil
	}
}

// signIn starts a new session, so that a damaged or expired cookie cannot block a login.
func signIn(store *sessions.CookieStore, w http.ResponseWriter, r *http.Request, id int64) error {
	session := sessions.NewSession(store, "session")
	session.Options = store.Options
	session.Values[user.SessionKey] = id
	return session.Save(r, w)
}
