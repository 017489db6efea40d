package generator_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/aymanbagabas/go-udiff"
	"golang.org/x/tools/txtar"

	"github.com/waaseyaa/accessgen/generator"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata/golden")

// The folders of an archive that are not input. testdata/golden/README.md describes the format.
const (
	wantDir   = "want/"
	editedDir = "edited/"
)

func TestGolden(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob(filepath.Join(goldenDir, "*.txtar"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases in %s: %v", goldenDir, err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			t.Parallel()
			runCase(t, path)
		})
	}
}

func runCase(t *testing.T, path string) {
	archive := txtar.Parse(read(t, path))
	m := newModule(t)
	var wants []expectation
	for _, f := range archive.Files {
		if !strings.HasPrefix(f.Name, wantDir) && !strings.HasPrefix(f.Name, editedDir) {
			m.write(t, f.Name, f.Data)
			wants = append(wants, expectations(t, f)...)
		}
	}

	opts := generator.Options{Dir: string(m)}
	plan, err := generator.Build(t.Context(), opts)
	if problems, ok := errors.AsType[generator.Problems](err); ok {
		if !strings.HasPrefix(filepath.Base(path), "error_") {
			t.Fatalf("only a case named error_* may fail:\n%v", err)
		}
		matchProblems(t, wants, problems)
		return
	}
	check(t, err)
	if strings.HasPrefix(filepath.Base(path), "error_") {
		t.Fatal("Build succeeded")
	}
	matchProblems(t, wants, slices.Concat(plan.Warnings, plan.Findings))
	for _, out := range plan.Outputs {
		for _, note := range out.Inexact {
			if !note.Pos.IsValid() || filepath.IsAbs(note.Pos.Filename) {
				t.Errorf("a note is not in the user's source: %v", note)
			}
		}
	}
	compareOutput(t, path, archive, writePlan(t, m, plan))

	again, err := generator.Build(t.Context(), opts)
	check(t, err)
	for _, f := range writePlan(t, m, again) {
		t.Errorf("a second run changed %s", f.Name)
	}

	for _, f := range archive.Files {
		if name, ok := strings.CutPrefix(f.Name, editedDir); ok {
			m.write(t, name, f.Data)
		}
	}
	if testing.Short() {
		t.Skip("the output was compared, but not compiled and run")
	}
	m.run(t, "vet", "./...")
	if out := m.run(t, "test", "-vet=off", "-v", "./..."); !strings.Contains(out, "--- PASS") {
		t.Errorf("the case has no test of its own:\n%s", out)
	}
}

// writePlan returns every file that the plan writes, named as in an archive.
func writePlan(t *testing.T, m module, plan *generator.Plan) []txtar.File {
	t.Helper()
	changes, err := plan.Write()
	check(t, err)
	var files []txtar.File
	for _, c := range changes {
		f := txtar.File{Name: wantDir + filepath.ToSlash(c.Path), Data: []byte("(removed)\n")}
		if !c.LeftOver {
			f.Data = read(t, m.path(c.Path))
		}
		files = append(files, f)
	}
	return files
}

func compareOutput(t *testing.T, path string, archive *txtar.Archive, generated []txtar.File) {
	t.Helper()
	isOutput := func(f txtar.File) bool { return strings.HasPrefix(f.Name, wantDir) }
	input := slices.DeleteFunc(slices.Clone(archive.Files), isOutput)
	got := txtar.Format(&txtar.Archive{Comment: archive.Comment, Files: append(input, generated...)})
	if *update {
		check(t, os.WriteFile(path, got, 0o600))
	} else if diff := udiff.Unified("want", "got", string(txtar.Format(archive)), string(got)); diff != "" {
		t.Errorf("the output differs; if that is meant, run go test ./generator -update\n%s", diff)
	}
}

// An expectation is one problem that a line must have.
type expectation struct {
	place   string
	pattern *regexp.Regexp
}

var wantComment = regexp.MustCompile("// want([+-][0-9]+)? ([\"`].*)")

func expectations(t *testing.T, f txtar.File) []expectation {
	t.Helper()
	var wants []expectation
	for i, line := range strings.Split(string(f.Data), "\n") {
		match := wantComment.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		offset, _ := strconv.Atoi(match[1])
		for rest := match[2]; rest != ""; {
			quoted, err := strconv.QuotedPrefix(rest)
			if err != nil {
				t.Fatalf("%s:%d: %s is not a list of Go strings", f.Name, i+1, match[2])
			}
			pattern, _ := strconv.Unquote(quoted)
			wants = append(wants, expectation{fmt.Sprintf("%s:%d", f.Name, i+1+offset), regexp.MustCompile(pattern)})
			rest = strings.TrimSpace(rest[len(quoted):])
		}
	}
	return wants
}

// matchProblems pairs each problem with one expectation, and fails on what is left of either.
func matchProblems(t *testing.T, wants []expectation, problems generator.Problems) {
	t.Helper()
	for _, p := range problems {
		if p.Remedy == "" || p.Pos.Column == 0 {
			t.Errorf("no column or no remedy: %v", p)
		}
		place := fmt.Sprintf("%s:%d", filepath.ToSlash(p.Pos.Filename), p.Pos.Line)
		i := slices.IndexFunc(wants, func(w expectation) bool {
			return w.place == place && w.pattern.MatchString(p.What+"; "+p.Remedy)
		})
		if i < 0 {
			t.Errorf("unexpected: %v", p)
			continue
		}
		wants = slices.Delete(wants, i, i+1)
	}
	for _, w := range wants {
		t.Errorf("missing: %s: %s", w.place, w.pattern)
	}
}
