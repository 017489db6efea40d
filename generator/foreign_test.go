package generator_test

// This file tests what an existing service brings with it: libraries, and models that it cannot change.

import (
	"fmt"
	"testing"

	"github.com/waaseyaa/accessgen/generator"
)

// addLibrary makes a module of one file available to the application, under a path of any name.
func (m module) addLibrary(t *testing.T, path, folder, source string) {
	t.Helper()
	m.write(t, folder+"/go.mod", fmt.Appendf(nil, "module %s\n\ngo 1.26.0\n", path))
	m.write(t, folder+"/library.go", []byte(source))
	m.write(t, "go.mod", fmt.Appendf(read(t, m.path("go.mod")),
		"\nrequire %s v0.0.0\n\nreplace %[1]s => ./%s\n", path, folder))
}

// otherErrors stands in for cockroachdb/errors. As there, the bodies cannot be followed.
const otherErrors = `package errors

var (
	construct func(error, string, ...any) error
	compare   func(err, target error) bool
)

func New(text string) error                 { return construct(nil, text) }
func Newf(format string, args ...any) error { return construct(nil, format, args...) }
func Wrap(err error, text string) error     { return construct(err, text) }
func Is(err, target error) bool             { return compare(err, target) }
`

const foreignRules = `package rules

import (
	"example.com/probe"
	"github.com/cockroachdb/errors"
)

var ErrNoDoc, ErrOther = errors.New("no document"), errors.New("other")

var find func(int64) (*Doc, error)

//waaseyaa:lookup by=ID table=docs missing=ErrNoDoc
func Find(id int64) (*Doc, error) { return find(id) }

func wrapped(id int64) error {
	_, err := Find(id)
	return errors.Wrap(err, "find")
}

func (DocPolicy) Made(_ *User, d *Doc) (bool, error) {
	if d.Locked {
		return true, errors.Newf("%d is locked", d.ID)
	}
	return true, nil
}

func (DocPolicy) Wrapped(_ *User, d *Doc) (bool, error) { return true, wrapped(d.Level) }
func (DocPolicy) Missing(_ *User, d *Doc) bool          { return errors.Is(wrapped(d.Level), ErrNoDoc) }
func (DocPolicy) Other(_ *User, d *Doc) bool            { return errors.Is(wrapped(d.Level), ErrOther) }
func (DocPolicy) Probed(_ *User, d *Doc) bool           { return probe.Any(d.Level) }

//waaseyaa:entity
type Hook struct {
	ID     int64
	Events string
	Parsed string ` + "`json:\"events\" db:\"-\"`" + `
}

func (*Hook) EntityTypeID() string { return "hook" }
`

func TestLibrariesAndModelsOfAnExistingService(t *testing.T) {
	m, opts := limitsModule(t, "")
	m.write(t, "rules/foreign.go", []byte(foreignRules))
	m.addLibrary(t, "github.com/cockroachdb/errors", "errors", otherErrors)
	m.addLibrary(t, "example.com/probe", "probe", "package probe\n\nvar ask func(int64, int) bool\n\n"+
		"func Any(n int64) bool { return "+numbered(40, "ask(n, {i}) || ")+"false }\n")
	plan, err := generator.Build(t.Context(), opts)
	check(t, err)
	wantIn(t, plan.Outputs[0].Inexact.Error(), "also matches errors by their text", "what probe.Any does")
	exact := plan.Outputs[0].Manifest.Entities[0].Exact
	if !exact["made"] || !exact["wrapped"] || !exact["missing"] || exact["other"] || exact["probed"] {
		t.Errorf("the exact lists are %v:\n%v", exact, plan.Outputs[0].Inexact)
	}
	writePlan(t, m, plan)
	wantIn(t, string(read(t, m.path("authz/access.gen.go"))), "FieldHook_Events ", "FieldHook_Parsed ")
	m.run(t, "build", "./...")
}
