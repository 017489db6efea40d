package server

import (
	"net/http"
	"strings"

	"github.com/waaseyaa/accessgen/examples/cms/content"
	"github.com/waaseyaa/accessgen/examples/cms/password"
)

const maxForm = 8 << 10

//waaseyaa:route "POST /login" public
func (s *server) login(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, maxForm)
	name, plain := r.PostFormValue("name"), r.PostFormValue("password")
	if name == "" || plain == "" {
		s.refuseLogin(w, r, http.StatusBadRequest, "Send a form with the fields name and password.")
		return
	}
	var u content.User
	if validName(name) { // PostgreSQL fails on some text that no name can hold.
		var err error
		if u, err = s.db.Credentials(r.Context(), name); err != nil {
			unavailable(w, r, err)
			return
		}
	}
	if !password.Matches(u.PasswordHash, plain) {
		w.Header().Set("WWW-Authenticate", challenge)
		s.refuseLogin(w, r, http.StatusUnauthorized, "The name or the password is wrong.")
		return
	}
	if err := s.rotateSession(w, r, u); err != nil {
		unavailable(w, r, err)
		return
	}
	done(w, r)
}

// rotateSession ends the session that the request came with, so that whoever planted or copied that
// cookie gains nothing from the login.
func (s *server) rotateSession(w http.ResponseWriter, r *http.Request, u content.User) error {
	if err := s.endSession(r); err != nil {
		return err
	}
	token, err := s.db.StartSession(r.Context(), u, sessionLifetime)
	if err != nil {
		return err
	}
	return s.setToken(w, r, token)
}

// logout keeps the cookie if it cannot end the session, so that the client can try again.
//
//waaseyaa:route "POST /logout" public
func (s *server) logout(w http.ResponseWriter, r *http.Request) {
	err := s.endSession(r)
	if err == nil {
		err = s.setToken(w, r, "")
	}
	if err != nil {
		unavailable(w, r, err)
		return
	}
	done(w, r)
}

func (s *server) refuseLogin(w http.ResponseWriter, r *http.Request, status int, reason string) {
	if wantsHTML(r) {
		s.render(w, r, status, reason)
		return
	}
	refuse(w, r, status, reason)
}

func done(w http.ResponseWriter, r *http.Request) {
	if wantsHTML(r) {
		http.Redirect(w, r, "/", http.StatusSeeOther)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}

func wantsHTML(r *http.Request) bool {
	return strings.Contains(r.Header.Get("Accept"), "text/html")
}
