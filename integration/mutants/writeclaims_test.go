package mutants_test

// This file holds the proofs of claims with two entities to the compiled CheckWrite.

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A writeClaim is a claim with two entities, and what prove says of it.
type writeClaim struct {
	of                        *written
	name, directive, op, body string
	verdict, example, line    string
}

// claims returns claims that restate the steps of CheckWrite, but for a few. Each is then true, or nearly so.
func (w *written) claims() (claims []*writeClaim) {
	add := func(directive, op string, tests ...string) {
		claims = append(claims, &writeClaim{
			of: w, name: fmt.Sprint(w.name, "Claim", len(claims)), directive: directive, op: op,
			body: strings.Join(tests, " &&\n"),
		})
	}
	most := func(tests ...string) []string {
		return append(slices.DeleteFunc(tests, func(string) bool { return w.IntN(8) == 0 }), "true")
	}
	was, is := func(rule string) string { return about("stored", rule) },
		func(rule string) string { return about("proposed", rule) }
	visible := "(" + is(w.view) + " || " + is(w.waive) + ")"
	field := writtenFields[w.IntN(len(writtenFields))]
	// An ORM saves these fields as they are proposed.
	kept := "stored.Level == proposed.Level && stored.Locked == proposed.Locked && " +
		"stored.Limit == nil && proposed.Limit == nil"

	add("never", "update", field.changed, "!"+was(w.edit))
	add("never", "update", "!"+was(w.update), is(w.form()))
	add("never", "update", "!"+was(w.delete), is(w.delete))
	add("never", "update", "stored.Kind != proposed.Kind", "!"+is(w.create))
	add("never", "update", w.oneOf("!"+visible, "!"+is(w.view), w.forbid+" || "+field.changed+" && !"+was(w.edit)))
	add("never", "update", "stored.TeamID == proposed.TeamID", was(w.form()), is(w.form()))
	add("never", "create", field.isSet, "!"+is(w.edit))
	add("never", "create", is(w.form()), is(w.form()), w.oneOf("true", "!"+visible, was("D.Locked")))
	for range 2 {
		add("always", "update", most(was(w.update), was(w.edit), "!("+w.forbid+")", visible,
			"stored.Kind == proposed.Kind", w.oneOf("true", kept))...)
		add("always", "create", most(is(w.create), is(w.edit), visible, `proposed.Kind == "a"`,
			w.oneOf("true", "proposed.Level != 0 && proposed.Limit != nil"))...)
	}
	return claims
}

func (c *writeClaim) source() string {
	return fmt.Sprintf("\n//waaseyaa:%s operations=%s\nfunc %s(u *User, stored, proposed *%s) bool {\nreturn %s\n}\n",
		c.directive, c.op, c.name, c.of.name, c.body)
}

// questions returns the statements by which the oracle tries the claim on the seeded writes, and on its example.
func (c *writeClaim) questions(t *testing.T) string {
	fn := fmt.Sprintf("func(w write) bool { return app.%s(w.user, (*app.%s)(w.stored), (*app.%[2]s)(w.proposed)) }",
		c.name, c.of.name)
	text := fmt.Sprintf("o.claim(%q, %s, %s, writes[%q]...)\n", c.name, c.of.asEntity(), fn, c.op)
	if c.example != "" {
		text += fmt.Sprintf("o.claim(%q, %s, %s, %s)\n",
			c.name+" example", c.of.asEntity(), fn, c.of.printedWrite(t, c.example))
	}
	return text
}

// fault says how the verdict disagrees with the compiled policies, if it does.
func (c *writeClaim) fault(counts map[string]int) string {
	breaks := map[string]string{"never": " allowed", "always": " refused"}[c.directive]
	applies := counts[c.name+" allowed"] + counts[c.name+" refused"]
	switch {
	case c.verdict == "proved" && counts[c.name+breaks] > 0:
		return fmt.Sprintf("it is called proved, but %d writes break it", counts[c.name+breaks])
	case c.verdict == "says nothing" && applies > 0:
		return fmt.Sprintf("it is said never to be true, but is so of %d writes", applies)
	case c.verdict == "is false" && counts[c.name+" example"+breaks] != 1:
		return "its example does not break it"
	case c.verdict == "" || c.verdict == "is undecided":
		return "prove does not decide it"
	}
	return ""
}

var writeNotProved = regexp.MustCompile(
	`the claim (\w+) (is false|is undecided|says nothing)(?:: \S+ is \w+ when (.*); correct)?`)

func TestClaimsAboutWritesAgreeWithCheckWrite(t *testing.T) {
	tool, m := writesModule(t)
	var claims []*writeClaim
	for i := range *count / 20 {
		w := newWritten(*seed, i)
		source := w.source()
		for _, c := range w.claims() {
			claims, source = append(claims, c), source+c.source()
		}
		m.write("app/"+w.id()+".go", source)
	}

	note := func(name, verdict, example, line string) {
		c := claims[slices.IndexFunc(claims, func(c *writeClaim) bool { return c.name == name })]
		c.verdict, c.example, c.line = verdict, example, line
	}
	for line := range strings.Lines(string(m.run(1, tool, "prove", "--format", "github", "--time-limit", timeLimit))) {
		line = strings.ReplaceAll(line, "%0A", "; ")
		if found := proved.FindStringSubmatch(line); found != nil {
			note(found[2], found[1], "", line)
		} else if found := writeNotProved.FindStringSubmatch(line); found != nil {
			note(found[1], found[2], found[3], line)
		}
	}

	var questions strings.Builder
	for _, c := range claims {
		questions.WriteString(c.questions(t))
	}
	counts, seen := m.countWrites(tool, questions.String()), map[string]int{}
	for _, c := range claims {
		seen[c.directive+" "+c.op+" "+c.verdict]++
		if fault := c.fault(counts); fault != "" {
			t.Errorf("seed %d: %s: %s\n%s%s%s", *seed, c.name, fault, c.line, c.of.source(), c.source())
		}
	}
	t.Logf("verdicts: %v", seen)
	for _, kind := range []string{"never update", "never create", "always update", "always create"} {
		if seen[kind+" proved"] == 0 || seen[kind+" is false"] == 0 {
			t.Errorf("the claims of the kind %q all have one verdict, so the other was not tested", kind)
		}
	}
}
