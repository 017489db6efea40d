package routers

import (
	"net/http"
	"testing"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"github.com/waaseyaa/accessgen/runtime/routing"
)

func TestPreflightOnAMux(t *testing.T) {
	members := routing.Requirements{Authenticated: true}
	mux := routing.NewMux(newChecker(t))
	mux.HandleFunc("/any-method", members, noContent)
	mux.HandleFunc("POST /post-only", members, noContent)
	mux.HandleFunc("POST /open", members, noContent)
	mux.HandleFunc("OPTIONS /open", routing.Requirements{Public: true}, noContent)
	s := newSite(t, mux)
	s.expect(401, "OPTIONS", "/any-method")
	s.expect(405, "OPTIONS", "/post-only")
	s.expect(204, "OPTIONS", "/open")
	s.expect(401, "POST", "/open")
}

func TestOuterCORSMiddlewareAnswersFirst(t *testing.T) {
	const origin = "https://app.example"
	mux := routing.NewMux(newChecker(t))
	mux.HandleFunc("/any-method", routing.Requirements{Authenticated: true}, noContent)
	s := newSite(t, mux, func(next http.Handler) http.Handler {
		outer := echo.New()
		outer.Use(middleware.CORSWithConfig(middleware.CORSConfig{AllowOrigins: []string{origin}}))
		outer.Any("/*", echo.WrapHandler(next))
		return outer
	})
	if got := s.expect(204, "OPTIONS", "/any-method").header.Get("Access-Control-Allow-Origin"); got != origin {
		t.Errorf("the preflight allows %q, want %q", got, origin)
	}
	s.expect(401, "POST", "/any-method")
}
