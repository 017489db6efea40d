package routers

import (
	"context"
	"io"
	"log/slog"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/waaseyaa/accessgen/integration/routers/internal/authz"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/routing"
	"github.com/waaseyaa/accessgen/runtime/user"
)

const (
	author   int64 = 1<<53 + 1 // a float64 would round it to stranger
	stranger int64 = 1 << 53
	deleted  int64 = 3
)

// site serves a handler on loopback, behind cookie sessions, to one client with a cookie jar.
// It uses TLS because the cookie is Secure.
type site struct {
	*httptest.Server
	t       *testing.T
	blocked atomic.Bool
	log     lineCounter
}

type lineCounter struct{ atomic.Int32 }

func (c *lineCounter) Write(line []byte) (int, error) {
	c.Add(1)
	return len(line), nil
}

func newSite(t *testing.T, handler http.Handler, outer ...func(http.Handler) http.Handler) *site {
	t.Helper()
	s := &site{t: t}
	store := newStore([]byte(strings.Repeat("k", 32)))
	mux := http.NewServeMux()
	mux.Handle("/", handler)
	mux.HandleFunc("POST /login/{id}", func(w http.ResponseWriter, r *http.Request) {
		id, err := strconv.ParseInt(r.PathValue("id"), 10, 64)
		if err == nil {
			err = signIn(store, w, r, id)
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
		}
	})
	sessions := user.Sessions{Get: getFrom(store), Load: s.load, Logger: slog.New(slog.NewTextHandler(&s.log, nil))}
	root := sessions.Middleware(mux)
	for _, wrap := range outer {
		root = wrap(root)
	}
	s.Server = httptest.NewTLSServer(root)
	t.Cleanup(s.Close)
	jar, err := cookiejar.New(nil)
	if err != nil {
		t.Fatal(err)
	}
	s.Client().Jar = jar
	s.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return s
}

func (s *site) load(_ context.Context, id access.ID) (access.Account, error) {
	if id != access.IntID(author) && id != access.IntID(stranger) {
		return nil, user.ErrUnknown
	}
	return user.New(user.Profile{ID: id, Active: !s.blocked.Load()}), nil
}

type reply struct {
	header http.Header
	body   string
}

// expect sends a request, and fails the test unless the answer has the status.
func (s *site) expect(status int, method, path string) reply {
	s.t.Helper()
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.URL+path, nil)
	if err != nil {
		s.t.Fatal(err)
	}
	if method == http.MethodOptions {
		request.Header.Set("Origin", "https://app.example")
		request.Header.Set("Access-Control-Request-Method", http.MethodPost)
	}
	response, err := s.Client().Do(request)
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		s.t.Fatal(err)
	}
	if response.StatusCode != status {
		s.t.Fatalf("%s %s: status %d, want %d; body %s", method, path, response.StatusCode, status, body)
	}
	return reply{response.Header, string(body)}
}

func (s *site) login(id int64) reply {
	s.t.Helper()
	return s.expect(http.StatusOK, http.MethodPost, "/login/"+strconv.FormatInt(id, 10))
}

func newChecker(t *testing.T, options ...routing.Option) *routing.Checker {
	t.Helper()
	az, err := authz.New(authz.Policies{})
	if err != nil {
		t.Fatal(err)
	}
	return routing.NewChecker(az.Gate(), append(options, routing.WithLogger(slog.New(slog.DiscardHandler)))...)
}

func noContent(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) }
