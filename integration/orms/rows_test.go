package orms

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	_ "github.com/gin-gonic/gin"    // The handlers in testdata need it, offline.
	_ "github.com/labstack/echo/v4" // So do they this one.

	"github.com/waaseyaa/accessgen/generator"
)

// The rules must see the row that the database holds: with its defaults, and without related rows that are deleted.
func TestRulesSeeTheStoredRow(t *testing.T) {
	if testing.Short() {
		t.Skip("generates and compiles a module")
	}
	source, err := os.ReadFile("testdata/rows/app.go.in")
	must(t, err)
	dir, _, warnings := build(t, string(source))
	want := []string{
		"read Shard, but", "read Code, but", "read Rank, but", "bun loads a row even if", `on editing "Legal"`,
	}
	for _, text := range want {
		if len(warnings) != len(want) || !strings.Contains(warnings.Error(), text) {
			t.Errorf("want %d warnings, and one that says %q:\n%v", len(want), text, warnings)
		}
	}
	runChecks(t, dir, "testdata/rows/check_test.go.in")
}

const boards = `package app

import "github.com/waaseyaa/accessgen/runtime/access"

type User struct{ ID int64 }

//waaseyaa:entity orm=gorm
type Board struct {
	ID      int64
	Readers []User ` + "`gorm:\"many2many:board_readers\"`" + `
}

func (*Board) EntityTypeID() string { return "board" }

//waaseyaa:policy
type BoardPolicy struct{}

func (BoardPolicy) View(_ access.Account, b *Board) bool { return len(b.Readers) > 0 }
`

// No tag names the model of a join table, so it must be found wherever it is, and however it has its soft delete.
func TestJoinModelsAreFound(t *testing.T) {
	if testing.Short() {
		t.Skip("generates a module many times")
	}
	const (
		head = "\nimport \"gorm.io/gorm\"\n\ntype gone = gorm.DeletedAt\n\ntype Base struct{ Removed gone }\n\n"
		soft = " struct {\n\tBase\n\tBoardID, UserID int64\n}\n"
		hard = " struct{ BoardID, UserID int64 }\n"
	)
	const deletes = "has soft deletes"
	setUp := func(field, model string) string {
		return fmt.Sprintf("func setUp(db *gorm.DB, board any) { db.SetupJoinTable(board, %q, %s) }\n", field, model)
	}
	named := func(name string) string { return "func (*Seat) TableName() string { return " + name + " }\n" }
	dir, _, _ := build(t, boards)
	for name, c := range map[string]struct{ source, cause string }{
		"by its name":         {"type BoardReader" + soft, deletes},
		"by TableName":        {"type Seat" + soft + named(`"board_readers"`), deletes},
		"by a constant":       {"type Seat" + soft + named("table") + `const table = "board" + "_readers"`, deletes},
		"as a defined type":   {"type Seat" + soft + "type BoardReader Seat", deletes},
		"by SetupJoinTable":   {"type Seat" + soft + setUp("Readers", "&Seat{}"), deletes},
		"through a function":  {"type Seat" + soft + setUp("Readers", "any(new(Seat))"), deletes},
		"in another table":    {"type Seat" + hard + setUp("Readers", "&Seat{}"), "is not board_readers"},
		"with no soft delete": {"type BoardReader" + hard + setUp("Readers", "&BoardReader{}"), ""},
		"of another relation": {"type Seat" + soft + setUp("Writers", "&Seat{}"), ""},
	} {
		for _, pkg := range []string{"app", "other"} {
			file := filepath.Join(dir, pkg, "join.go")
			must(t, os.MkdirAll(filepath.Dir(file), 0o700))
			must(t, os.WriteFile(file, []byte("package "+pkg+"\n"+head+c.source+"\n\n// Unscoped\n"), 0o600))
			plan, err := generator.Build(t.Context(), generator.Options{Dir: dir})
			must(t, err)
			must(t, os.Remove(file))
			out := plan.Outputs[0]
			if exact := out.Manifest.Entities[0].Exact["view"]; exact != (c.cause == "") ||
				!exact && !strings.Contains(out.Inexact.Error(), c.cause) {
				t.Errorf("%s, in %s: exact is %v, for %v; want the cause %q", name, pkg, exact, out.Inexact, c.cause)
			}
			warns := slices.ContainsFunc(plan.Warnings, func(p generator.Problem) bool {
				return strings.Contains(p.Error(), "loaded with Unscoped")
			})
			if warns != (c.cause == deletes) {
				t.Errorf("%s, in %s: the warnings are %v", name, pkg, plan.Warnings)
			}
		}
	}
}

const leases = `package app

import (
	"time"

	"github.com/waaseyaa/accessgen/runtime/access"
)

type Plan struct {
	ID   int64
	Ends time.Time
}

//waaseyaa:entity table=leases
type Lease struct {
	ID, PlanID int64
	Opens      time.Time
	Closes     time.Time ` + "`xorm:\"timestampz\"`" + `
	Plan       *Plan ` + "`waaseyaa:\"belongsto=PlanID,table=plans\"`" + `
}

func (*Lease) EntityTypeID() string { return "lease" }

//waaseyaa:policy
type LeasePolicy struct{}

func (LeasePolicy) View(_ access.Account, l *Lease) bool { return l.Opens.Before(time.Now()) }
`

// On a server, xorm reads a time as a local one unless its engine is given a zone.
func TestXormNeedsAZoneForTimes(t *testing.T) {
	if testing.Short() {
		t.Skip("generates a module many times")
	}
	const onServer = `// xorm.NewEngine("mysql", dsn)`
	dir, out, _ := build(t, leases)
	// CheckSchema looks for offsets in the columns that have this flag.
	for _, table := range out.Manifest.Tables {
		for _, c := range table.Columns {
			if c.InEngineZone != (c.Go == "Opens" || c.Go == "Ends") {
				t.Errorf("%s has inEngineZone: %t", c.Go, c.InEngineZone)
			}
		}
	}
	for _, c := range []struct{ read, setUp, want string }{
		{"Opens", onServer, "the time Opens"},
		{"Plan.Ends", onServer, "the time Ends"},
		{"Closes", onServer, ""},
		{"Opens", onServer + ".SetTZDatabase(time.UTC)", ""},
		{"Opens", `// xorm.NewEngine("sqlite", file)`, ""},
	} {
		source := strings.Replace(leases, "l.Opens", "l."+c.read, 1) + "\n" + c.setUp + "\n"
		must(t, os.WriteFile(filepath.Join(dir, "app", "app.go"), []byte(source), 0o600))
		plan, err := generator.Build(t.Context(), generator.Options{Dir: dir})
		must(t, err)
		got := fmt.Sprint(plan.Warnings)
		if (len(plan.Warnings) > 0) != (c.want != "") || !strings.Contains(got, c.want) {
			t.Errorf("%s, with %s: the warnings are %s; want %q", c.read, c.setUp, got, c.want)
		}
	}
}

// vet knows these libraries' functions by name, so it is run on the real ones.
func TestVetKnowsTheLibraries(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles a module")
	}
	source, err := os.ReadFile("testdata/rows/handlers.go.in")
	must(t, err)
	dir, _, _ := build(t, string(source))
	sources := map[string]string{"app/app.go": string(source)}
	for _, name := range []string{"app/reports.go", "web/unheeded.go", "web/gaps.go"} {
		source, err := os.ReadFile("testdata/rows/" + filepath.Base(name) + ".in")
		must(t, err)
		must(t, os.MkdirAll(filepath.Join(dir, filepath.Dir(name)), 0o700))
		must(t, os.WriteFile(filepath.Join(dir, name), source, 0o600))
		sources[name] = string(source)
	}
	plan, err := generator.Build(t.Context(), generator.Options{Dir: dir})
	must(t, err)
	// If the generated code is not on disk, Vet type-checks every library from its source, inside this process.
	// Under the race detector that takes minutes.
	_, err = plan.Write()
	must(t, err)
	findings, err := plan.Vet(t.Context())
	must(t, err)
	for name, source := range sources {
		found := map[int]string{}
		for _, finding := range findings {
			if filepath.Base(finding.Pos.Filename) == filepath.Base(name) {
				found[finding.Pos.Line] += finding.Error()
			}
		}
		for i, line := range strings.Split(source, "\n") {
			_, want, isWanted := strings.Cut(line, "// want ")
			if got := found[i+1]; isWanted != (got != "") || !strings.Contains(got, want) {
				t.Errorf("%s:%d: %s\ngives %q", name, i+1, line, got)
			}
		}
	}
}
