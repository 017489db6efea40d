package mutants_test

// This file holds the escalations that prove reports, and those that it rules out, to compiled Go. The writes are
// updates of a row, and writes of the teams and shares that its rules read.

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// relatedPolicies returns source that makes entities of Team and Share, with rules that w draws.
func (w *written) relatedPolicies() string {
	ofTeam := func() string { return w.oneOf("t.LeadID == u.ID", "t.Open", "u.Admin", "t.LeadID == u.ID && t.Open") }
	ofShare := func() string { return w.oneOf("s.UserID == u.ID", "s.UserID != u.ID", "u.Admin") }
	return fmt.Sprintf(`package app

		//waaseyaa:entity orm=gorm
		func (*Team) EntityTypeID() string { return "team" }

		//waaseyaa:entity orm=gorm
		func (*Share) EntityTypeID() string { return "share" }

		//waaseyaa:policy
		type TeamPolicy struct{}

		func (TeamPolicy) View(*User, *Team) bool { return true }
		func (TeamPolicy) Update(u *User, t *Team) bool { return %s }

		//waaseyaa:policy
		type SharePolicy struct{}

		func (SharePolicy) View(*User, *Share) bool { return true }
		func (SharePolicy) Create(u *User, s *Share) bool { return %s }
		func (SharePolicy) Update(u *User, s *Share) bool { return %s }
		func (SharePolicy) Delete(u *User, s *Share) bool { return %s }
		`, ofTeam(), ofShare(), ofShare(), ofShare())
}

// ownGains returns the statement by which the oracle counts, under a name, what some updates of the row gain.
func (w *written) ownGains(name, writes string) string {
	restore := ""
	for _, field := range [][2]string{{"Level", w.level}, {"Locked", w.locked}, {"Limit", w.limit}} {
		if field[1] == "<-:create" {
			restore += fmt.Sprintf("saved.%s = stored.%[1]s;", field[0])
		}
	}
	return fmt.Sprintf("o.ownGains(%q, %s, func(saved, stored *app.Row) {%s}, %s)\n",
		name, w.asEntity(), restore, writes)
}

// replay returns the statement by which the oracle counts what an example gains on a row, as "example WRITE".
func (w *written) replay(t *testing.T, write, text string) string {
	text, row, isRelated := strings.Cut(text, "  and gains on  ")
	if !isRelated {
		return w.ownGains("example "+write, w.printedWrite(t, text))
	}
	if strings.Contains(text, " deletes ") {
		text += ", nil"
	}
	text = strings.NewReplacer("User{", "&app.User{", "Team{", "&app.Team{", "Share{", "&app.Share{",
		" changes ", ", ", " to ", ", ", " creates ", ", nil, ", " deletes ", ", ").Replace(text)
	row = strings.NewReplacer(w.name+"{", "&app.Row{", "Team{", "app.Team{", "Share{", "app.Share{").Replace(row)
	return fmt.Sprintf("o.relatedGains(\"example \", %s, relatedWrite{%s, %s})\n", w.asEntity(), text, row)
}

var escalationLine = regexp.MustCompile(`::(\S+) (lets|may let) its writer gain (.*)%0A  (.*); refuse the write`)

func TestEscalationsAgreeWithCompiledGo(t *testing.T) {
	tool, m := writesModule(t)
	types, sources := map[string]*written{}, map[string]string{}
	questions := fmt.Sprintf("related := seededRelated(%d, writes[\"update\"])\n", *seed)
	for i := range *count / 20 {
		w := newWritten(*seed, i)
		types[w.id()], sources[w.id()] = w, w.source()
		m.write("app/"+w.id()+".go", sources[w.id()])
		questions += w.ownGains(w.id()+".update", `writes["update"]...`) +
			fmt.Sprintf("o.relatedGains(\"\", %s, related...)\n", w.asEntity())
	}
	related := newWritten(*seed, -1).relatedPolicies()
	m.write("app/related.go", related)

	// reported holds each "WRITE gains GAIN", and shown the example of each write, which is of its first gain.
	reported, shown := map[string]bool{}, map[string]string{}
	out := m.run(1, tool, "prove", "--fail-on-escalation", "--format", "github", "--time-limit", timeLimit)
	for _, found := range escalationLine.FindAllStringSubmatch(string(out), -1) {
		write, gains := found[1], strings.Split(strings.Replace(found[3], " and ", ", ", 1), ", ")
		for _, gain := range gains {
			reported[write+" gains "+gain] = true
		}
		id, _, _ := strings.Cut(gains[0], ".")
		if found[2] != "lets" {
			t.Errorf("seed %d: all the code is understood, and yet %s\n%s", *seed, found[0], sources[id])
		} else if types[id] != nil {
			shown[write+" gains "+gains[0]] = found[4]
			questions += types[id].replay(t, write, found[4])
		}
	}

	counts, seen := m.countWrites(tool, questions), 0
	policies := func(escalation string) string {
		_, gain, _ := strings.Cut(escalation, " gains ")
		id, _, _ := strings.Cut(gain, ".")
		return sources[id] + related
	}
	for escalation, example := range shown {
		if counts["example "+escalation] != 1 {
			t.Errorf("seed %d: %s, but not in its example: %s\n%s", *seed, escalation, example, policies(escalation))
		}
	}
	for escalation, n := range counts {
		if !reported[strings.TrimPrefix(escalation, "example ")] {
			t.Errorf("seed %d: %s in %d writes, and is not reported\n%s", *seed, escalation, n, policies(escalation))
		} else if reported[escalation] {
			seen++
		}
	}
	// A tool that reported every gain would miss none.
	t.Logf("%d gains are reported, of which seeded writes have %d; %d examples", len(reported), seen, len(shown))
	if len(shown) == 0 || seen*4 < len(reported)*3 {
		t.Errorf("seeded writes have only %d of the %d gains that are reported", seen, len(reported))
	}
}
