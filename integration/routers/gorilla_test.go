package routers

import (
	"net/http"
	"net/url"
	"testing"

	"github.com/waaseyaa/accessgen/runtime/routing"
)

func membersOnly(t *testing.T) *site {
	t.Helper()
	mux := routing.NewMux(newChecker(t))
	mux.HandleFunc("GET /me", routing.Requirements{Authenticated: true}, noContent)
	return newSite(t, mux)
}

func TestSessionFollowsTheUser(t *testing.T) {
	s := membersOnly(t)
	s.expect(401, "GET", "/me")
	s.login(author)
	s.expect(204, "GET", "/me")
	s.blocked.Store(true)
	s.expect(401, "GET", "/me")
	s.blocked.Store(false)
	s.expect(204, "GET", "/me")
	s.login(deleted)
	s.expect(401, "GET", "/me")
	if n := s.log.Load(); n != 0 {
		t.Errorf("logged %d lines, though nothing failed", n)
	}
}

func TestTamperedCookie(t *testing.T) {
	s := membersOnly(t)
	cookie, err := http.ParseSetCookie(s.login(author).header.Get("Set-Cookie"))
	if err != nil {
		t.Fatal(err)
	}
	if !cookie.Secure || !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode {
		t.Errorf("cookie %s: want Secure, HttpOnly and SameSite=Lax", cookie)
	}
	value := []byte(cookie.Value)
	value[20], value[21], value[22] = 'A', 'A', 'A'
	cookie.Value = string(value)
	address, err := url.Parse(s.URL)
	if err != nil {
		t.Fatal(err)
	}
	s.Client().Jar.SetCookies(address, []*http.Cookie{cookie})

	s.expect(401, "GET", "/me")
	if n := s.log.Load(); n != 1 {
		t.Errorf("logged %d lines, want 1", n)
	}
	s.login(author)
	s.expect(204, "GET", "/me")
}
