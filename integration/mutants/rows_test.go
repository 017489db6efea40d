package mutants_test

// This file holds diff and prove to compiled Go for rules that read relations. The oracle draws whole databases and
// loads its entities from those, and it refuses an example that no database could give.

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// rowRules are the bodies of rules. Many mean the same as a neighbour, but only on rows that can exist.
var rowRules = []string{
	`return d.Team != nil && d.Team.ID == u.ID`,
	`return d.Team != nil && d.TeamID == u.ID`,
	`return d.Home != nil && d.Team != nil && d.Home.ID == u.ID`,
	`return d.TeamID == d.HomeID && d.Team != nil && d.Team.Open`,
	`return d.TeamID == d.HomeID && d.Home != nil && d.Home.Open`,
	`return d.Home != nil && d.Home.Open`,
	`return seated(d.Team, func(s Seat) bool { return s.UserID == u.ID && s.Admin })`,
	`return seated(d.Team, func(s Seat) bool {
		return s.UserID == u.ID && s.Admin && s.TeamID == d.TeamID && s.DeletedAt == nil })`,
	`if d.Team == nil { return false }
	for _, s := range d.Team.Seats { if s.UserID == u.ID { return s.Admin } }
	return false`,
	`return d.TeamID == d.HomeID && seated(d.Home, func(s Seat) bool { return s.UserID == u.ID && s.Admin })`,
	`return seated(d.Home, func(s Seat) bool { return s.UserID == u.ID && !s.Admin })`,
	`return owns(d.Team, u)`,
	`return owns(d.Team, u) || d.Team != nil && d.OwnerID == u.ID`,
	`return owns(d.Home, u) || d.Home != nil && d.OwnerID == u.ID`,
}

func TestRelationsAgreeWithCompiledGo(t *testing.T) {
	tool, m := moduleOf(t, "testdata/rows")
	rules, names := "package app\n", ""
	for i, body := range rowRules {
		rules += fmt.Sprintf("func rule%d(u *User, d *Doc) bool {\n%s\n}\n", i, body)
		names += fmt.Sprintf("rule%d,", i)
	}
	m.write("app/rules.go", rules+"var Rules = []func(*User, *Doc) bool{"+names+"}")
	before := "package app\n//waaseyaa:policy\ntype DocPolicy struct{}\n"
	after, claims := before, "package app\n"
	eachPairOf(rowRules, func(name string, from, to int) {
		const method = "func (DocPolicy) F%s(u *User, d *Doc) bool { return rule%d(u, d) }\n"
		before, after = before+fmt.Sprintf(method, name[1:], from), after+fmt.Sprintf(method, name[1:], to)
		claims += fmt.Sprintf("//waaseyaa:never operations=%s\n"+
			"func never%[1]s(u *User, d *Doc) bool { return !rule%d(u, d) }\n", name, from)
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
				examples += fmt.Sprintf("%q: {%s, %s},\n", name+suffix, e.Go.Account, e.Go.Entity)
			}
		}
	}
	must(t, os.CopyFS(filepath.Join(m.dir, "oracle"), os.DirFS("testdata/rowsoracle")))
	m.write("oracle/cases.go",
		"package main\nimport \"example.com/mutants/app\"\nvar examples = map[string]world{\n"+examples+"}")
	var ran struct {
		Examples map[string]string
		Random   []string
	}
	must(t, json.Unmarshal(m.run(0, "go", "run", "./oracle"), &ran))
	if slices.Contains(ran.Random, "") {
		t.Fatal("the oracle drew rows that cannot exist")
	}

	eachPairOf(rowRules, func(name string, from, to int) {
		only := func(yes, no int) func(string) bool {
			return func(answers string) bool { return answers != "" && answers[yes] == '1' && answers[no] == '0' }
		}
		gains, loses := slices.ContainsFunc(ran.Random, only(to, from)), slices.ContainsFunc(ran.Random, only(from, to))
		d, want, proof := decisions["doc."+name], "unchanged", "proved never"+name
		if gains {
			want, proof = "wider", "never"+name+" is false"
		} else if loses {
			want = "narrower"
		}
		switch {
		case d.Verdict != want:
			t.Errorf("rule %d to %d is %s, want %s: %s %+v %+v", from, to, d.Verdict, want, d.Why, d.Gained, d.Lost)
		case gains && !only(to, from)(ran.Examples[d.Name+" gained"]):
			t.Errorf("rule %d to %d: this cannot exist, or does not gain: %+v", from, to, d.Gained)
		case loses && !only(from, to)(ran.Examples[d.Name+" lost"]):
			t.Errorf("rule %d to %d: this cannot exist, or does not lose: %+v", from, to, d.Lost)
		case !strings.Contains(proofs, proof):
			t.Errorf("rule %d to %d: prove does not say %q", from, to, proof)
		}
	})
}
