package mutants_test

// This file draws the entity types and the policies on which proofs about writes are tested.

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// writtenForms are tests of the account and of the row D. Each can be negated by a "!" before it.
var writtenForms = []string{
	"(D.OwnerID == u.ID)", "(D.EditorID == u.ID)", "(D.Level < 2)", "(D.Level == 0)", "D.Locked", "D.Pinned", "u.Admin",
	`(D.Kind == "a")`, "(D.Limit == nil)", "(D.Limit != nil && *D.Limit > 1)", "slices.Contains(D.Readers, u.ID)",
	"(D.Team != nil && D.Team.LeadID == u.ID)", "(D.Team != nil && D.Team.Open)",
	"slices.ContainsFunc(D.Shares, func(s Share) bool { return s.UserID == u.ID })",
}

// writtenFields holds the fields that a hook may guard. Each has a test of its change, or of a part of that.
var writtenFields = []struct{ name, changed, isSet string }{
	{"owner_id", "stored.OwnerID != proposed.OwnerID", "proposed.OwnerID != 0"},
	{"editor_id", "stored.EditorID != proposed.EditorID", "proposed.EditorID != 0"},
	{"level", "stored.Level != proposed.Level", "proposed.Level != 0"},
	{"locked", "stored.Locked != proposed.Locked", "proposed.Locked"},
	{"limit", "(stored.Limit == nil) != (proposed.Limit == nil)", "proposed.Limit != nil"},
	{"readers", "slices.Contains(stored.Readers, u.ID) != slices.Contains(proposed.Readers, u.ID)",
		"proposed.Readers != nil"},
	{"team_id", "stored.TeamID != proposed.TeamID", "proposed.TeamID != 0"},
}

// A written is an entity type with its policy. Each rule is a test of the row D.
type written struct {
	*rand.Rand
	name                         string
	view, create, update, delete string
	// The fields of guarded, which are indexes of writtenFields, may be edited only where edit holds.
	guarded []int
	edit    string
	// The WriteAccess hook forbids an update where forbid holds, and allows any write where waive does.
	forbid, waive string
	// bundles is added to the entity's directive, and the others are the gorm tags of three fields.
	bundles, level, locked, limit string
}

func newWritten(seed uint64, index int) *written {
	w := &written{Rand: rand.New(rand.NewPCG(seed, uint64(index))), name: fmt.Sprint("Doc", index)}
	w.view, w.create, w.update, w.delete = w.either(), w.either(), w.either(), w.form()
	w.guarded, w.edit = w.Perm(len(writtenFields))[:w.IntN(len(writtenFields)+1)], w.form()
	w.forbid = w.oneOf("false", about("stored", w.form())+" && "+about("proposed", w.form()))
	w.waive = w.oneOf("false", "false", w.form())
	w.bundles = w.oneOf("", "", " bundle=Kind", " bundle=Kind bundles=a,b")
	w.level, w.locked = w.oneOf("", "default:2", "<-:create"), w.oneOf("", "<-:create", "<-:update", "default:true")
	w.limit = w.oneOf("", "default:3", "<-:create")
	return w
}

func (w *written) id() string                     { return strings.ToLower(w.name) }
func (w *written) oneOf(choices ...string) string { return choices[w.IntN(len(choices))] }
func (w *written) form() string                   { return w.oneOf("", "", "!") + w.oneOf(writtenForms...) }
func (w *written) either() string {
	return "(" + w.form() + w.oneOf(" || ", " || ", " && ") + w.form() + ")"
}

// about returns a rule as a test of the named row.
func about(row, rule string) string { return strings.ReplaceAll(rule, "D.", row+".") }

// asEntity is Go for the oracle's entityType.
func (w *written) asEntity() string {
	return "func(r *app.Row) access.Entity { return (*app." + w.name + ")(r) }"
}

const writtenSource = `package app

import (
	"slices"

	"github.com/waaseyaa/accessgen/runtime/access"
)

var _ = slices.Max[[]int]

//waaseyaa:entity orm=gorm%s
type DOC struct {
	ID       int64   'json:"id"'
	Kind     string  'json:"kind"'
	OwnerID  int64   'json:"owner_id"'
	EditorID int64   'json:"editor_id"'
	Level    int     'json:"level" gorm:%q'
	Locked   bool    'json:"locked" gorm:%q'
	Pinned   bool    'json:"-"'
	Limit    *int    'json:"limit" gorm:%q'
	Readers  []int64 'json:"readers" gorm:"serializer:json"'
	TeamID   int64   'json:"team_id"'
	Team     *Team   'json:"-"'
	Shares   []Share 'json:"-" gorm:"foreignKey:RowID"'
}

func (*DOC) EntityTypeID() string { return %q }

//waaseyaa:policy
type DOCPolicy struct{}

func (DOCPolicy) View(u *User, d *DOC) bool { return %s }
func (DOCPolicy) Create(u *User, d *DOC) bool { return %s }
func (DOCPolicy) Update(u *User, d *DOC) bool { return %s }
func (DOCPolicy) Delete(u *User, d *DOC) bool { return %s }

func (DOCPolicy) FieldAccess(u *User, op access.FieldOperation, d *DOC, field string) access.Result {
	return access.ForbiddenIf(op == access.FieldEdit && (%s) && !(%s), "guarded")
}

func (DOCPolicy) WriteAccess(u *User, stored, proposed *DOC) access.Result {
	if stored != nil && %s {
		return access.Forbidden("no")
	}
	return access.AllowedIf(%s)
}
`

func (w *written) source() string {
	guarded := "false"
	for _, i := range w.guarded {
		guarded += fmt.Sprintf(" || field == %q", writtenFields[i].name)
	}
	text := fmt.Sprintf(writtenSource, w.bundles, w.level, w.locked, w.limit, w.id(),
		about("d", w.view), about("d", w.create), about("d", w.update), about("d", w.delete),
		guarded, about("d", w.edit), w.forbid, about("proposed", w.waive))
	return strings.NewReplacer("DOC", w.name, "'", "`").Replace(text)
}

// writesModule returns the tool, and a module with what the entity types have in common.
func writesModule(t *testing.T) (string, module) {
	if testing.Short() {
		t.Skip("compiles and runs many random policies")
	}
	for name, value := range map[string]string{"GOPROXY": "off", "GOWORK": "off", "GOFLAGS": "-buildvcs=false"} {
		t.Setenv(name, value)
	}
	tool := filepath.Join(t.TempDir(), "accessgen")
	module{t, "../.."}.run(0, "go", "build", "-o", tool, "./cmd/accessgen")
	m := newModule(t, t.TempDir())
	must(t, os.RemoveAll(filepath.Join(m.dir, "app")))
	must(t, os.CopyFS(filepath.Join(m.dir, "app"), os.DirFS("testdata/writes")))
	return tool, m
}

// countWrites has the oracle run some statements, in which seeded writes are at hand, and returns what it counts.
func (m module) countWrites(tool, statements string) map[string]int {
	m.run(0, tool, "generate")
	must(m.t, os.CopyFS(filepath.Join(m.dir, "oracle"), os.DirFS("testdata/writeoracle")))
	m.write("oracle/cases.go", fmt.Sprintf(`package main
		import ("example.com/mutants/app"; "github.com/waaseyaa/accessgen/runtime/access")
		func ask(o *oracle) {
			writes := seeded(%d)
			%s
		}`, *seed, statements))
	var counts map[string]int
	must(m.t, json.Unmarshal(m.run(0, "go", "run", "./oracle"), &counts))
	return counts
}

// printedWrite turns the text of an example into Go for the oracle.
func (w *written) printedWrite(t *testing.T, text string) string {
	code := strings.NewReplacer(
		w.name+"{", "&app.Row{", "User{", "&app.User{", "Team{", "app.Team{", "Share{", "app.Share{",
		"a guest", "nil", " changes ", ", ", " to ", ", ", " creates ", ", nil, ").Replace(text)
	if code == text {
		t.Fatalf("%q is not an example of a write", text)
	}
	return "printed(" + code + ")"
}
