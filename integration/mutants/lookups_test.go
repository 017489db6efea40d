package mutants_test

// This file holds diff and prove to compiled Go for rules that call lookups. Each rule of a list is changed into its
// neighbours, and the examples are run on a store that holds the printed rows.

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// storeRules are the bodies of rules. Several mean the same, through different lookups of one table.
var storeRules = []string{
	`return s.Seated(ctx, u.ID, n.BoardID)`,
	`seat, err := s.Seat(ctx, n.BoardID, u.ID); return seat != nil && seat.UserID == u.ID, err`,
	`seat, err := s.Current(ctx, n.BoardID, u.ID); return seat != nil && seat.Rank >= 2, err`,
	`seats, err := s.Seats(ctx, n.BoardID)
	for _, seat := range seats { if seat.UserID == u.ID && seat.Rank > 1 && !seat.Left { return true, nil } }
	return false, err`,
	`seat, err := s.Seat(ctx, n.BoardID, u.ID); return seat != nil && seat.Rank >= 2 && !seat.Left, err`,
	`taken, err := s.Taken(ctx, n.BoardID); return taken > 0, err`,
	`taken, err := s.Taken(ctx, n.BoardID); return taken > 1, err`,
	`b, err := s.Board(ctx, n.BoardID)
	if errors.Is(err, ErrNoBoard) { return u.ID == n.AuthorID, nil } else if err != nil { return false, err }
	if b.Open { return true, nil }
	return s.Seated(ctx, u.ID, b.ID)`,
	`if u.ID != n.AuthorID { return false, nil }; return s.Seated(ctx, n.AuthorID, n.BoardID)`,
	`seated, err := s.Seated(ctx, u.ID, n.BoardID); return !seated, err`,
	// This one differs from the last only while the store fails.
	`seated, _ := s.Seated(ctx, u.ID, n.BoardID); return !seated, nil`,
}

const failsOpen = 10

// moduleOf returns the tool, and a module whose package app is a copy of a folder.
func moduleOf(t *testing.T, folder string) (string, module) {
	if testing.Short() {
		t.Skip("compiles the tool, and runs it on many rules")
	}
	for name, value := range map[string]string{"GOPROXY": "off", "GOWORK": "off", "GOFLAGS": "-buildvcs=false"} {
		t.Setenv(name, value)
	}
	tool := filepath.Join(t.TempDir(), "accessgen")
	module{t, "../.."}.run(0, "go", "build", "-o", tool, "./cmd/accessgen")
	m := newModule(t, t.TempDir())
	must(t, os.RemoveAll(filepath.Join(m.dir, "app")))
	must(t, os.CopyFS(filepath.Join(m.dir, "app"), os.DirFS(folder)))
	return tool, m
}

// storeModule returns the tool, and a module with the store and the rules.
func storeModule(t *testing.T) (string, module) {
	tool, m := moduleOf(t, "testdata/store")
	rules, names := "", ""
	for i, body := range storeRules {
		rules += fmt.Sprintf(
			"func rule%d(ctx context.Context, u *User, n *Note, s Store) (bool, error) {\n%s\n}\n", i, body)
		names += fmt.Sprintf("rule%d,", i)
	}
	m.write("app/rules.go", "package app\nimport (\"context\"; \"errors\")\n"+rules+
		"var Rules = []func(context.Context, *User, *Note, Store) (bool, error){"+names+"}")
	return tool, m
}

const storePolicy = "package app\nimport \"context\"\n//waaseyaa:policy\ntype NotePolicy struct{ Store Store }\n"

// ability returns a method that calls a rule.
func ability(name string, rule int) string {
	return fmt.Sprintf("func (p *NotePolicy) %s(ctx context.Context, u *User, n *Note) (bool, error) {\n"+
		"return rule%d(ctx, u, n, p.Store)\n}\n", strings.ToUpper(name[:1])+name[1:], rule)
}

// pairName is the operation that calls one rule before the change, and another after it.
func pairName(from, to int) string { return fmt.Sprintf("from%cto%c", 'a'+from, 'a'+to) }

func eachPairOf(rules []string, visit func(name string, from, to int)) {
	for from := range rules {
		for to := range rules {
			if from != to && max(from-to, to-from) <= 2 {
				visit(pairName(from, to), from, to)
			}
		}
	}
}

// asWorld returns an example as a literal for the oracle.
func asWorld(t *testing.T, e *example) string {
	fields, failures := "", ""
	for _, input := range e.Go.Inputs {
		switch input.Role {
		case "table":
			fields += map[string]string{"boards": "Boards", "seats": "Sitting"}[input.Name] + ": " + input.Value + ","
		case "failing":
			failures += fmt.Sprintf("%q: errDown,", input.Name)
		case "policy": // It only has a store.
		default:
			t.Errorf("no rule here has the input %+v", input)
		}
	}
	return fmt.Sprintf("{%s, %s, app.Fake{%s Failures: map[string]error{%s}}}",
		e.Go.Account, e.Go.Entity, fields, failures)
}

func TestLookupsAgreeWithCompiledGo(t *testing.T) {
	tool, m := storeModule(t)
	before, after, claims := storePolicy, storePolicy, "package app\nimport \"context\"\n"
	eachPairOf(storeRules, func(name string, from, to int) {
		before, after = before+ability(name, from), after+ability(name, to)
		// Together, the two claims say that the new rule is the old one.
		for kind, not := range map[string]string{"always": "", "never": "!"} {
			claims += fmt.Sprintf("//waaseyaa:%s operations=%s\n"+
				"func %[1]s%[2]s(ctx context.Context, u *User, n *Note, s Store) bool {\n"+
				"ok, err := rule%[3]d(ctx, u, n, s)\nreturn %[4]s(ok && err == nil)\n}\n", kind, name, from, not)
		}
	})
	m.write("app/policy.go", before)
	m.commit()
	m.write("app/policy.go", after)
	decisions := m.diff(tool)
	m.write("app/claims.go", claims)
	proofs := string(m.run(1, tool, "prove", "--format", "github", "--time-limit", timeLimit))

	examples := ""
	for name, d := range decisions {
		for suffix, e := range map[string]*example{" gained": d.Gained, " lost": d.Lost} {
			if e.isCertain() {
				examples += fmt.Sprintf("%q: %s,\n", name+suffix, asWorld(t, e))
			}
		}
	}
	must(t, os.CopyFS(filepath.Join(m.dir, "oracle"), os.DirFS("testdata/storeoracle")))
	m.write("oracle/cases.go",
		"package main\nimport \"example.com/mutants/app\"\nvar examples = map[string]world{\n"+examples+"}")
	var ran struct {
		Examples map[string]string
		Random   []string
	}
	must(t, json.Unmarshal(m.run(0, "go", "run", "./oracle"), &ran))

	eachPairOf(storeRules, func(name string, from, to int) {
		only := func(yes, no int) func(string) bool {
			return func(answers string) bool { return answers != "" && answers[yes] == '1' && answers[no] == '0' }
		}
		// The seeded databases are small enough to show every difference but that of a store that fails.
		gains := to == failsOpen || slices.ContainsFunc(ran.Random, only(to, from))
		loses := slices.ContainsFunc(ran.Random, only(from, to))
		d, want := decisions["note."+name], "unchanged"
		if gains {
			want = "wider"
		} else if loses {
			want = "narrower"
		}
		if d.Verdict != want {
			t.Errorf("rule %d to %d is %s, want %s: %s", from, to, d.Verdict, want, d.Why)
			return
		}
		if gains && !only(to, from)(ran.Examples[d.Name+" gained"]) {
			t.Errorf("rule %d to %d: this does not gain: %+v", from, to, d.Gained)
		}
		if loses && !only(from, to)(ran.Examples[d.Name+" lost"]) {
			t.Errorf("rule %d to %d: this does not lose: %+v", from, to, d.Lost)
		}
		for claim, broken := range map[string]bool{"never" + name: gains, "always" + name: loses} {
			want := map[bool]string{true: claim + " is false", false: "proved " + claim}[broken]
			if !strings.Contains(proofs, want) {
				t.Errorf("rule %d to %d: prove does not say %q", from, to, want)
			}
		}
	})
}

// storeWalk is a rule of which proofs follow only the start. The rest must cancel out while it stays the same.
const storeWalk = `func (p *NotePolicy) Climb(ctx context.Context, _ *User, n *Note) (bool, error) {
	for id := &n.BoardID; id != nil; {
		b, err := p.Store.Board(ctx, *id)
		if err != nil || b.Open { return b.Open, err }
		id = b.ParentID
	}
	return false, nil
}`

func TestALookupIsComparedByItsOwnCode(t *testing.T) {
	tool, m := storeModule(t)
	m.write("app/policy.go", storePolicy+ability("seated", 0)+ability("current", 2)+ability("count", 5)+storeWalk)
	must(t, os.Mkdir(filepath.Join(m.dir, "cmd"), 0o750))
	m.write("cmd/main.go", `package main
		import ("example.com/mutants/app"; "example.com/mutants/authz")
		func main() { authz.New(authz.Policies{NotePolicy: &app.NotePolicy{Store: &app.Fake{}}}) }`)
	m.run(0, tool, "generate")
	m.run(0, "go", "vet", "./cmd")
	m.commit()
	original, err := os.ReadFile("testdata/store/store.go")
	must(t, err)
	for _, c := range []struct {
		edits     []string
		undecided string
	}{
		{[]string{
			"// More methods.", "Rename(name string) error", "// More fields.", "Name string",
			"// Fake is", "func (f *Fake) Rename(name string) error { f.Name = name; return nil }\n// Fake is",
		}, ""},
		{[]string{"return s != nil, err", "return true, err"}, "seated"},
		{[]string{"s.UserID == user", "s.UserID >= user"}, "current seated"},
		{[]string{"b.ID == id", "b.ID >= id"}, "climb"},
		{[]string{" where=Stays", ""}, "current"},
		{[]string{"by=BoardID table=seats\n\tTaken", "by=UserID table=seats\n\tTaken"}, "count"},
	} {
		m.write("app/store.go", strings.NewReplacer(c.edits...).Replace(string(original)))
		for name, d := range m.diff(tool) {
			want := "unchanged"
			if strings.Contains(c.undecided, strings.TrimPrefix(name, "note.")) {
				want = "undecided"
			}
			if d.Verdict != want {
				t.Errorf("after %q, %s is %s, want %s: %s", c.edits, name, d.Verdict, want, d.Why)
			}
		}
	}
}
