package routers

import (
	"errors"
	"io"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/gin-gonic/gin"
	"github.com/go-chi/chi/v5"
	"github.com/labstack/echo/v4"

	"github.com/waaseyaa/accessgen/integration/routers/internal/blog"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/routing"
)

type router struct {
	name  string
	mount func(*routing.Checker, routing.Requirements, http.HandlerFunc) http.Handler
	// escapedID is what Load sees of the path segment "%41".
	escapedID string
}

func allRouters() []router {
	gin.SetMode(gin.TestMode)
	return []router{
		{"mux", func(c *routing.Checker, r routing.Requirements, h http.HandlerFunc) http.Handler {
			mux := routing.NewMux(c)
			mux.Handle("POST /posts/{id}", r, h)
			return mux
		}, "A"},
		{"chi", chiRouter, "%41"},
		{"gin", func(c *routing.Checker, r routing.Requirements, h http.HandlerFunc) http.Handler {
			return ginRouter(c, r, gin.WrapF(h))
		}, "A"},
		{"echo", func(c *routing.Checker, r routing.Requirements, h http.HandlerFunc) http.Handler {
			return echoRouter(c, r, echo.WrapHandler(h))
		}, "%41"},
	}
}

// posts counts the calls of its loader and its handler.
type posts struct{ loads, edits atomic.Int32 }

func (p *posts) requirements() routing.Requirements {
	return routing.Requirements{Authenticated: true, Ability: access.Update, Load: p.load}
}

func (p *posts) load(r *http.Request) (any, error) {
	p.loads.Add(1)
	switch id := r.PathValue("id"); id {
	case "missing":
		return nil, routing.ErrNotFound
	case "broken":
		return nil, errors.New("the database is down")
	default:
		return &blog.Post{ID: id, AuthorID: author}, nil
	}
}

func (p *posts) edit(w http.ResponseWriter, r *http.Request) {
	p.edits.Add(1)
	if post, ok := routing.Subject[*blog.Post](r); ok {
		_, _ = io.WriteString(w, post.ID)
	}
}

func TestSubjectReachesTheHandler(t *testing.T) {
	for _, router := range allRouters() {
		t.Run(router.name, func(t *testing.T) {
			var p posts
			s := newSite(t, router.mount(newChecker(t), p.requirements(), p.edit))
			s.login(author)
			for segment, want := range map[string]string{"42": "42", "%41": router.escapedID} {
				if got := s.expect(200, "POST", "/posts/"+segment).body; got != want {
					t.Errorf("%s: the subject's id is %q, want %q", segment, got, want)
				}
			}
			if loads, edits := p.loads.Load(), p.edits.Load(); loads != 2 || edits != 2 {
				t.Errorf("two requests made %d loads and %d edits", loads, edits)
			}
		})
	}
}

func TestRefusalStopsTheChain(t *testing.T) {
	for _, router := range allRouters() {
		t.Run(router.name, func(t *testing.T) {
			var p posts
			s := newSite(t, router.mount(newChecker(t), p.requirements(), p.edit))
			refused := func(status int, path string) {
				t.Helper()
				h := s.expect(status, "POST", path).header
				if h.Get("Content-Type") != "application/vnd.api+json" || h.Get("Cache-Control") != "no-store" ||
					(h.Get("WWW-Authenticate") != "") != (status == http.StatusUnauthorized) {
					t.Errorf("%d has the headers %v", status, h)
				}
			}
			refused(401, "/posts/42")
			s.login(stranger)
			refused(403, "/posts/42")
			refused(404, "/posts/missing")
			refused(500, "/posts/broken")
			if loads, edits := p.loads.Load(), p.edits.Load(); loads != 3 || edits != 0 {
				t.Errorf("%d loads and %d edits, want 3 and 0", loads, edits)
			}
		})
	}
}

func TestRedirectToLogin(t *testing.T) {
	for _, router := range allRouters() {
		t.Run(router.name, func(t *testing.T) {
			var p posts
			checker := newChecker(t, routing.WithResponder(redirectToLogin))
			s := newSite(t, router.mount(checker, p.requirements(), p.edit))
			const want = "/login?next=%2Fposts%2F42%3Fa%3D1%26b%3D2"
			if got := s.expect(303, "POST", "/posts/42?a=1&b=2").header.Get("Location"); got != want {
				t.Errorf("redirected to %q, want %q", got, want)
			}
			s.login(stranger)
			s.expect(403, "POST", "/posts/42")
			if edits := p.edits.Load(); edits != 0 {
				t.Errorf("the handler ran %d times", edits)
			}
		})
	}
}

func TestOnlyAuthenticatedAsksForALogin(t *testing.T) {
	mux := routing.NewMux(newChecker(t, routing.WithResponder(redirectToLogin)))
	mux.HandleFunc("GET /bare", routing.Requirements{Roles: []string{"editor"}}, noContent)
	mux.HandleFunc("GET /both", routing.Requirements{Roles: []string{"editor"}, Authenticated: true}, noContent)
	s := newSite(t, mux)
	s.expect(403, "GET", "/bare")
	s.expect(303, "GET", "/both")
}

func TestChiUseRunsBeforeParameters(t *testing.T) {
	var p posts
	router := chi.NewRouter()
	router.Use(routing.Authorize(newChecker(t), p.requirements()))
	router.Post("/posts/{id}", p.edit)
	s := newSite(t, router)
	s.login(author)
	if got := s.expect(200, "POST", "/posts/42").body; got != "" || p.loads.Load() != 1 {
		t.Errorf("Load saw the id %q in %d calls, want none in 1", got, p.loads.Load())
	}
}
