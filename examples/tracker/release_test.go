//go:build compat

package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

// A program is a running tracker of either version, with the tokens that it printed, by the seeded users' names.
type program struct {
	service
	cmd    *exec.Cmd
	tokens map[string]string
}

// launch starts the tracker at path, or today's if that is empty. All of them sign with one key.
func launch(t *testing.T, path, source string) program {
	t.Helper()
	p := program{service{t: t}, command(t, source, strings.Repeat("k", 32)), map[string]string{}}
	if path != "" {
		p.cmd.Path = path
	}
	p.cmd.Stderr = t.Output()
	lines := bufio.NewScanner(must(p.cmd.StdoutPipe()))
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	address, token := regexp.MustCompile(`http://[\d.]+:\d+`), regexp.MustCompile(`^  (\w+)='Authorization: (.*)'$`)
	for lines.Scan() {
		if match := token.FindStringSubmatch(lines.Text()); match != nil {
			p.tokens[strings.ToLower(match[1])] = match[2]
		} else if strings.HasPrefix(lines.Text(), "Stop with") {
			return p
		} else if p.url == "" {
			p.url = address.FindString(lines.Text())
		}
	}
	t.Fatalf("the tracker did not start: %v", p.cmd.Wait())
	return p
}

func (p program) stop() {
	p.t.Helper()
	if err := errors.Join(p.cmd.Process.Signal(os.Interrupt), p.cmd.Wait()); err != nil {
		p.t.Fatal(err)
	}
}

// A record is a row as the API gives it.
type record map[string]any

// succeed makes a request that must succeed, and decodes the answer.
func succeed[T any](p program, token, request, body string) (answer T) {
	p.t.Helper()
	status, text := p.send(token, request, body)
	if err := json.Unmarshal([]byte(text), &answer); err != nil || status/100 != 2 {
		p.t.Fatalf("%s %s: got %d %s", request, body, status, text)
	}
	return answer
}

// lists returns all that each user sees, under keys such as "owner GET /issues".
func (p program) lists(tokens map[string]string) map[string][]record {
	p.t.Helper()
	seen := map[string][]record{}
	for who, token := range tokens {
		for _, table := range []string{"organisations", "memberships", "projects", "issues", "comments"} {
			seen[who+" GET /"+table] = succeed[[]record](p, token, "GET /"+table, "")
		}
	}
	return seen
}

// The command "make compat" builds a released tracker, and names it in TRACKER_RELEASED.
func TestAReleasedDatabaseOpensWhole(t *testing.T) {
	path := os.Getenv("TRACKER_RELEASED")
	if path == "" {
		t.Fatal("TRACKER_RELEASED does not name a released tracker; run make compat")
	}
	onEachDatabase(t, func(t *testing.T, source string) {
		released := launch(t, path, source)
		tokens := released.tokens
		for _, write := range [][3]string{
			{"owner", "POST /organisations/1/projects", `{"name":"Zoë's \"100%\"","private":true}`},
			{"member", "POST /projects/4/issues", `{"title":"日本語","confidential":true}`},
			{"owner", "PATCH /issues/5", `{"priority":3}`},
			{"member", "POST /issues/5/comments", `{"body":"one\ntwo"}`},
			{"owner", "PATCH /projects/2", `{"archived":true}`},
			// The viewer's role is revoked, and the outsider's is revoked and then given anew.
			{"owner", "DELETE /memberships/3", ""},
			{"owner", "POST /organisations/1/memberships", `{"user_id":4,"role":"member"}`},
			{"owner", "DELETE /memberships/5", ""},
			{"owner", "POST /organisations/1/memberships", `{"user_id":4,"role":"viewer"}`},
			{"member", "POST /issues/1/comments", `{"body":"A mistake"}`},
			{"member", "DELETE /comments/4", ""},
		} {
			succeed[record](released, tokens[write[0]], write[1], write[2])
		}
		was := released.lists(tokens)
		for who, want := range map[string]int{"owner": 4, "member": 3, "viewer": 0, "outsider": 2} {
			if issues, asked := was[who+" GET /issues"]; !asked || len(issues) != want {
				t.Fatalf("the released tracker shows the %s the issues %v, want %d", who, issues, want)
			}
		}
		released.stop()

		// The first start may migrate the database, and the second opens what that left.
		for range 2 {
			today := launch(t, "", source)
			for list, is := range today.lists(tokens) {
				keeps(t, list, was[list], is)
			}
			today.stop()
		}

		today := launch(t, "", source)
		defer today.stop()
		succeed[record](today, tokens["member"], "PATCH /issues/5", `{"title":"Renamed"}`)
		// The migration added a column, which is hidden like any other.
		succeed[record](today, tokens["owner"], "PATCH /issues/5", `{"contact":"ada"}`)
		for who, want := range map[string]any{"owner": "ada", "member": nil} {
			if got := succeed[record](today, tokens[who], "GET /issues/5", "")["contact"]; got != want {
				t.Errorf("the %s sees the contact %v, want %v", who, got, want)
			}
		}
		comment := succeed[record](today, tokens["member"], "POST /issues/5/comments", `{"body":"New"}`)
		if fmt.Sprint(comment["id"]) == "4" {
			t.Error("the id of a deleted comment was used again")
		}
		if status, text := today.send(tokens["member"], "PATCH /issues/3", `{"title":"Late"}`); status != 403 {
			t.Errorf("a write in the archived project: got %d %s", status, text)
		}
	})
}

// keeps checks that a list has the same rows with the same values. They may have gained fields.
func keeps(t *testing.T, list string, was, is []record) {
	t.Helper()
	if len(is) != len(was) {
		t.Errorf("%s: got %v, want %v", list, is, was)
		return
	}
	for i, old := range was {
		for name, want := range old {
			if got := is[i][name]; !reflect.DeepEqual(got, want) {
				t.Errorf("%s: %s of %v is %#v, want %#v", list, name, old["id"], got, want)
			}
		}
	}
}
