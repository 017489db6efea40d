package orms

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	_ "gorm.io/datatypes" // The models in testdata need it, offline.

	"github.com/waaseyaa/accessgen/generator"
)

// Each line that ends in "// note" must have one note, with those words, and no other place may have any.
func TestNotesAreFewAndPlaced(t *testing.T) {
	if testing.Short() {
		t.Skip("generates a module")
	}
	source, err := os.ReadFile("testdata/notes/app.go.in")
	must(t, err)
	_, out, _ := build(t, string(source))
	found := map[int][]string{}
	for _, note := range out.Inexact {
		if filepath.Base(note.Pos.Filename) != "app.go" || note.Pos.Line == 0 {
			t.Errorf("a note is not in the user's source: %v", note)
		}
		found[note.Pos.Line] = append(found[note.Pos.Line], note.What)
	}
	for i, line := range strings.Split(string(source), "\n") {
		_, want, isWanted := strings.Cut(line, "// note ")
		got := found[i+1]
		if !isWanted && got != nil || isWanted && (len(got) != 1 || !strings.Contains(got[0], want)) {
			t.Errorf("%s\ngives %q", line, got)
		}
	}
}

// Each directive that a note offers is written in as it stands, but for one with a blank to fill in.
func TestOfferedLookupsMakeListsExact(t *testing.T) {
	if testing.Short() {
		t.Skip("generates a module twice")
	}
	original, err := os.ReadFile("testdata/notes/app.go.in")
	must(t, err)
	source := string(original)
	dir, before, _ := build(t, source)
	offer := regexp.MustCompile(`if Store\.(\w+) only reads one table, mark it (//waaseyaa:lookup( \w+=[\w.,]+)+)`)
	for _, note := range before.Inexact {
		for _, m := range offer.FindAllStringSubmatch(note.What, -1) {
			method := "func (s *Store) " + m[1] + "("
			if !strings.Contains(m[2], "ERROR") {
				source = strings.Replace(source, "\n\n"+method, "\n\n"+m[2]+"\n"+method, 1)
			}
		}
	}
	must(t, os.WriteFile(filepath.Join(dir, "app", "app.go"), []byte(source), 0o600))
	plan, err := generator.Build(t.Context(), generator.Options{Dir: dir})
	must(t, err)
	after := plan.Outputs[0]
	for _, op := range []string{"gorm", "scanned", "typed", "absent", "both"} {
		if before.Manifest.Entities[0].Exact[op] || !after.Manifest.Entities[0].Exact[op] {
			t.Errorf("the directives do not make %s exact: %v", op, after.Inexact)
		}
	}
}

const nested = `package app

//waaseyaa:entity
type Task struct {
	ID      int64
	Related []*Task COMMENT
}

func (*Task) EntityTypeID() string { return "task" }
`

func TestLeftOutFieldsMatterOnlyToJSONAPI(t *testing.T) {
	if testing.Short() {
		t.Skip("generates a module several times")
	}
	const serves = "import _ \"github.com/waaseyaa/accessgen/runtime/jsonapi\"\n"
	const ignore = "//accessgen:ignore it is meant"
	dir, _, _ := build(t, "package app\n")
	for _, c := range []struct{ imports, comment, want string }{
		{"", "", ""},
		{serves, "", "left out of JSON:API"},
		{serves, ignore, ""},
		{"", ignore, "no finding here"},
	} {
		source := strings.Replace(nested, "COMMENT", c.comment, 1)
		must(t, os.WriteFile(filepath.Join(dir, "app", "app.go"), []byte(source), 0o600))
		must(t, os.WriteFile(filepath.Join(dir, "main.go"), []byte("package main\n"+c.imports), 0o600))
		plan, err := generator.Build(t.Context(), generator.Options{Dir: dir})
		must(t, err)
		if got := plan.Warnings.Error(); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("with %q and %q, the warnings are %q; want %q", c.imports, c.comment, got, c.want)
		}
	}
}
