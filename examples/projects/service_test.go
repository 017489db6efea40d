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
)

// The users of seed.sql, and one who sends a token that was never issued.
const stranger, editor, viewer, outsider = 0, 1, 2, 3

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A service is a seeded server on a loopback port.
type service struct {
	*server
	t           *testing.T
	source, url string
}

func onEachDatabase(t *testing.T, test func(t *testing.T, s service)) {
	start := func(t *testing.T, source string) {
		d := must(openDatabase(t.Context(), source))
		defer d.pool.Close()
		s := must(newServer(d))
		web := httptest.NewServer(s.routes())
		defer web.Close()
		test(t, service{s, t, source, web.URL})
	}
	t.Run("sqlite", func(t *testing.T) { start(t, filepath.Join(t.TempDir(), "projects #1.db")) })
	t.Run("postgres", func(t *testing.T) { start(t, newPostgres(t)) })
}

func newPostgres(t *testing.T) string {
	t.Helper()
	cluster := os.Getenv("ACCESSGEN_POSTGRES")
	if cluster == "" {
		const reason = "ACCESSGEN_POSTGRES is not set to the URL of a PostgreSQL"
		if os.Getenv("ACCESSGEN_SKIP_NOTHING") == "1" {
			t.Fatal(reason)
		}
		t.Skip(reason)
	}
	name, pool := "projects_"+strings.ToLower(rand.Text()), must(sql.Open("pgx", cluster))
	must(pool.Exec("CREATE SCHEMA " + name))
	t.Cleanup(func() {
		defer pool.Close()
		must(pool.Exec("DROP SCHEMA " + name + " CASCADE"))
	})
	address := must(url.Parse(cluster))
	options := address.Query()
	options.Set("search_path", name)
	address.RawQuery = options.Encode()
	return address.String()
}

// expect sends a request such as "GET /tasks" with the user's token.
func (s service) expect(user int64, request string, status int, body string) {
	s.t.Helper()
	token := "made-up"
	if user != stranger {
		token = must(s.newToken(s.t.Context(), user))
	}
	method, path, _ := strings.Cut(request, " ")
	r := must(http.NewRequestWithContext(s.t.Context(), method, s.url+path, nil))
	r.Header.Set("Authorization", "Bearer "+token)
	answer, err := http.DefaultClient.Do(r)
	if err != nil {
		s.t.Fatal(err)
	}
	defer answer.Body.Close()
	if got := strings.TrimSpace(string(must(io.ReadAll(answer.Body)))); answer.StatusCode != status || got != body {
		s.t.Errorf("user %d, %s: got %d %s, want %d %s", user, request, answer.StatusCode, got, status, body)
	}
}

func TestAMembershipReachesDownAndNotUp(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, s service) {
		const post = `{"id":2,"title":"Write a post","done":false}`
		s.expect(viewer, "GET /projects", 200, `[{"id":2,"name":"Website"},{"id":3,"name":"Blog"}]`)
		s.expect(viewer, "GET /tasks", 200, "["+post+"]")
		s.expect(viewer, "GET /tasks/2", 200, post)
		s.expect(editor, "GET /tasks/3", 200, `{"id":3,"title":"Pay the writers","done":false}`)
		s.expect(outsider, "GET /tasks", 200, `[{"id":4,"title":"Count the stock","done":false}]`)
		s.expect(stranger, "GET /tasks", 401, "Unauthorized")
		// A task above the membership, a private one and another team's look like those that do not exist.
		for _, id := range []string{"1", "3", "4", "99", "x", "99999999999999999999"} {
			s.expect(viewer, "GET /tasks/"+id, 404, "Not Found")
			s.expect(viewer, "POST /tasks/"+id+"/done", 404, "Not Found")
		}
	})
}

func TestTheNearestMembershipSaysWhoFinishesATask(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, s service) {
		must(s.pool.Exec("INSERT INTO memberships VALUES (3, 1, 'viewer')"))
		s.expect(editor, "POST /tasks/2/done", 403, "Forbidden")
		s.expect(editor, "GET /tasks/2", 200, `{"id":2,"title":"Write a post","done":false}`)
		s.expect(editor, "POST /tasks/1/done", 200, `{"id":1,"title":"Plan the year","done":true}`)
		s.expect(viewer, "POST /tasks/2/done", 200, `{"id":2,"title":"Write a post","done":true}`)

		must(s.pool.Exec("DELETE FROM memberships WHERE user_id = 2"))
		s.expect(viewer, "POST /tasks/2/done", 404, "Not Found")
		s.expect(viewer, "GET /tasks", 200, "[]")
	})
}

func TestAStoreThatFailsIsNoRefusal(t *testing.T) {
	onEachDatabase(t, func(_ *testing.T, s service) {
		must(s.pool.Exec("DROP TABLE memberships"))
		s.expect(editor, "GET /tasks/1", 500, "Internal Server Error")
		s.expect(editor, "GET /tasks", 500, "Internal Server Error")
	})
}

func TestStartUpWantsTheKeyThatALookupReliesOn(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s service) {
		if err := must(openDatabase(t.Context(), s.source)).pool.Close(); err != nil {
			t.Fatal(err)
		}
		must(s.pool.Exec(`DROP TABLE memberships;
			CREATE TABLE memberships (project_id BIGINT NOT NULL, user_id BIGINT NOT NULL, role TEXT NOT NULL)`))
		if _, err := openDatabase(t.Context(), s.source); err == nil || !strings.Contains(err.Error(), "unique") {
			t.Errorf("with no key on memberships, got %v", err)
		}
	})
}
