package routing_test

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/routing"
)

// editor has the permission "read" and the role "editor", signed in or not.
type editor struct {
	signedIn bool
	roles    []string
}

func newEditor(signedIn bool) *editor { return &editor{signedIn, []string{"editor"}} }

func (*editor) AccountID() access.ID           { return access.IntID(7) }
func (*editor) HasPermission(name string) bool { return name == "read" }
func (e *editor) RoleIDs() []string            { return e.roles }
func (e *editor) IsAuthenticated() bool        { return e.signedIn }

type ticket struct{ id string }

func (*ticket) EntityTypeID() string { return "ticket" }

type gateFunc func(ability access.Operation, subject any) access.Result

func (f gateFunc) Check(_ context.Context, _ access.Account, ability access.Operation, subject any) access.Result {
	return f(ability, subject)
}

// votes is a gate that is Neutral about the abilities that it does not list.
type votes map[access.Operation]access.Result

func (v votes) Check(_ context.Context, _ access.Account, ability access.Operation, _ any) access.Result {
	return v[ability]
}

func loads(subject any, err error) func(*http.Request) (any, error) {
	return func(*http.Request) (any, error) { return subject, err }
}

const served = "served"

func page(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, served) }

func guarded(c *routing.Checker, r routing.Requirements) http.Handler {
	return routing.Authorize(c, r)(http.HandlerFunc(page))
}

func as(a access.Account, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r.WithContext(access.WithAccount(r.Context(), a)))
	})
}

func serve(t *testing.T, h http.Handler) *httptest.Server {
	t.Helper()
	s := httptest.NewServer(h)
	t.Cleanup(s.Close)
	return s
}

type answer struct {
	status int
	header http.Header
	body   string
}

// ask sends path as it is spelt. The answer has no Date, so that two can be compared.
func ask(t *testing.T, s *httptest.Server, method, path string) answer {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, s.URL+path, nil)
	if err != nil {
		t.Fatal(err)
	}
	response, err := s.Client().Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	response.Header.Del("Date")
	return answer{response.StatusCode, response.Header, string(body)}
}

func get(t *testing.T, h http.Handler) answer {
	t.Helper()
	return ask(t, serve(t, h), http.MethodGet, "/here")
}

// journal collects what is written from the server's goroutines.
type journal struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (j *journal) Write(p []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.text.Write(p)
}

func (j *journal) String() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.text.String()
}

func (j *journal) note(text string) { _, _ = io.WriteString(j, text) }

func (j *journal) option() routing.Option {
	return routing.WithLogger(slog.New(slog.NewTextHandler(j, nil)))
}

func wantPanic(t *testing.T, want string, f func()) {
	t.Helper()
	defer func() {
		t.Helper()
		if got, _ := recover().(string); !strings.Contains(got, want) {
			t.Errorf("panic = %q, want %q", got, want)
		}
	}()
	f()
}
