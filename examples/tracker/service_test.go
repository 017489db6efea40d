package main

import (
	"crypto/rand"
	"database/sql"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gorm.io/gorm"
)

// The ids of the seeded users.
const owner, member, viewer, outsider int64 = 1, 2, 3, 4

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func skip(t *testing.T, reason string) {
	t.Helper()
	if os.Getenv("ACCESSGEN_SKIP_NOTHING") == "1" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// onEachDatabase gives the test the -db flag of an empty database.
func onEachDatabase(t *testing.T, test func(t *testing.T, source string)) {
	// The path has characters that mean something in the URL that the driver takes.
	t.Run("sqlite", func(t *testing.T) { test(t, filepath.Join(t.TempDir(), "tracker #1 100%.db")) })
	t.Run("postgres", func(t *testing.T) { test(t, newPostgres(t)) })
}

func newPostgres(t *testing.T) string {
	t.Helper()
	cluster := os.Getenv("ACCESSGEN_POSTGRES")
	if cluster == "" {
		skip(t, "ACCESSGEN_POSTGRES is not set to the URL of a PostgreSQL")
	}
	name, db := "tracker_"+strings.ToLower(rand.Text()), must(sql.Open("pgx", cluster))
	must(db.Exec("CREATE SCHEMA " + name))
	t.Cleanup(func() {
		defer db.Close()
		must(db.Exec("DROP SCHEMA " + name + " CASCADE"))
	})
	address := must(url.Parse(cluster))
	options := address.Query()
	options.Set("search_path", name)
	address.RawQuery = options.Encode()
	return address.String()
}

// A service is a seeded tracker on a loopback port.
type service struct {
	// orm is not guarded.
	orm *gorm.DB
	t   *testing.T
	key signingKey
	url string
}

func onEachService(t *testing.T, test func(t *testing.T, s service)) {
	onEachDatabase(t, func(t *testing.T, source string) {
		db, key := must(openDatabase(t.Context(), source)), signingKey(rand.Text()+rand.Text())
		defer db.pool.Close()
		orm := db.system(t.Context(), "test")
		if err := seed(orm); err != nil {
			t.Fatal(err)
		}
		server := httptest.NewServer(newHandler(db, key))
		defer server.Close()
		test(t, service{orm, t, key, server.URL})
	})
}

// send makes a request such as "GET /issues".
func (s service) send(authorization, request, body string) (status int, answer string) {
	method, path, _ := strings.Cut(request, " ")
	r := must(http.NewRequestWithContext(s.t.Context(), method, s.url+path, strings.NewReader(body)))
	r.Header.Set("Authorization", authorization)
	response, err := http.DefaultClient.Do(r)
	if err != nil {
		s.t.Errorf("%s: %v", request, err)
		return 0, ""
	}
	defer response.Body.Close()
	return response.StatusCode, string(must(io.ReadAll(response.Body)))
}

func (s service) as(user int64, request, body string) (status int, answer string) {
	return s.send("Bearer "+must(s.key.sign(user)), request, body)
}

// A step is a request, the status that it should get, and some text of the answer.
type step struct {
	user          int64
	request, body string
	status        int
	text          string
}

func (s service) expect(steps ...step) {
	s.t.Helper()
	for _, want := range steps {
		status, answer := s.as(want.user, want.request, want.body)
		if status != want.status || !strings.Contains(answer, want.text) {
			s.t.Errorf("user %d, %s %.80s: got %d %s, want %d with %q",
				want.user, want.request, want.body, status, answer, want.status, want.text)
		}
	}
}
