package mutants_test

// This file holds diff --fail-on-widen to refactorings of one service, which it should pass, and to faults, which it
// must fail even when refactorings come with them.

import (
	"bytes"
	"flag"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var apart = flag.Bool("apart", false, "try each refactoring alone, and not in seeded groups")

// A tree holds the text of each file. An alteration changes it.
type (
	tree       map[string]string
	alteration func(tree)
)

// replace changes each match of a pattern, in all files. It takes pairs of a pattern and its replacement.
func replace(pairs ...string) alteration {
	return func(files tree) {
		for pair := range slices.Chunk(pairs, 2) {
			for name, text := range files {
				files[name] = regexp.MustCompile(pair[0]).ReplaceAllString(text, pair[1])
			}
		}
	}
}

func rename(from, to string) alteration { return replace(`\b`+from+`\b`, to) }

func swap(a, b string) alteration {
	return all(rename(a, "SWAPPED"), rename(b, a), rename("SWAPPED", b))
}

func all(steps ...alteration) alteration {
	return func(files tree) {
		for _, step := range steps {
			step(files)
		}
	}
}

func renamePackage(from, to string) alteration {
	return func(files tree) {
		replace(`\b`+from+`([."\n])`, to+"$1")(files)
		for _, name := range slices.Collect(maps.Keys(files)) {
			if rest, ok := strings.CutPrefix(name, from+"/"); ok {
				files[to+"/"+rest] = files[name]
				delete(files, name)
			}
		}
	}
}

// move cuts the code that matches a pattern, and puts it in a new file that starts with head.
func move(pattern, to, head string) alteration {
	return func(files tree) {
		for _, name := range slices.Sorted(maps.Keys(files)) {
			head += strings.Join(regexp.MustCompile(pattern).FindAllString(files[name], -1), "\n")
		}
		replace(pattern, "")(files)
		files[to] = head + "\n"
	}
}

type named struct {
	name  string
	alter alteration
}

// refactorings let nobody in. Those that move code come first, so any of them can be applied in this order.
func refactorings() []named {
	const module = "example.com/mutants/"
	return []named{
		{"function to another file", move(`func wrote.*`, "rules/wrote.go",
			"package rules\nimport \""+module+"app\"\n")},
		{"unknown code to another package", all(
			move(`(?s)func Checksum.*?\n}`, "sums/sums.go", "package sums\nimport \"hash/crc32\"\n"),
			replace(`\t"hash/crc32"\n`, "", `util\.Checksum`, "sums.Checksum", `\t"slices"\n`,
				"$0\t\""+module+"sums\"\n"),
		)},
		{"type to another package", all(
			replace(`Token  Claims`, "Token  token.Claims", `package app\n`, "${0}import \""+module+"token\"\n"),
			move(`(?s)type Claims struct.*?\n}`, "token/token.go", "package token\n"),
		)},
		{"variable to another package", all(
			replace(`!Blocked`, "!bans.Blocked", `\t"slices"\n`, "$0\t\""+module+"bans\"\n"),
			move(`var Blocked.*`, "bans/bans.go", "package bans\n"),
		)},
		{"key for the parent's id", replace(`d\.Team\.ID`, "d.TeamID")},
		{"package of the entities", renamePackage("app", "domain")},
		{"package of the store", renamePackage("plans", "billing")},
		{"package that embeds a file", renamePackage("util", "text")},
		{"package of the policy", renamePackage("rules", "policies")},
		{"entity's field", rename("AuthorID", "CreatorID")},
		{"entity's hidden field", rename("Secret", "Key")},
		{"entity's field, with new tags", all(
			replace(`Public   bool`, "Open bool `json:\"Public\" db:\"public\"`", `d\.Public`, "d.Open"),
		)},
		{"relation's key", rename("TeamID", "GroupID")},
		{"relation and its type", rename("Team", "Group")},
		{"related row's field", rename("Frozen", "Locked")},
		{"embedded struct", rename("Stamps", "Marks")},
		{"embedded struct's field", rename("Archived", "Shelved")},
		{"entity's type", rename("Doc", "Paper")},
		{"account's type", rename("User", "Member")},
		{"account's field", rename("Level", "Grade")},
		{"account's field that is assigned", rename("Admin", "Root")},
		{"account's decoded field", rename("Staff", "Employee")},
		{"account's method", rename("Senior", "Veteran")},
		{"constant", rename("seniorLevel", "threshold")},
		{"policy's type", rename("DocPolicy", "DocRules")},
		{"policy's field", rename("Limit", "Floor")},
		{"policy's field that holds a store", rename("Payer", "Accounts")},
		{"helper", rename("wrote", "isAuthor")},
		{"package variable", rename("Blocked", "Barred")},
		{"embedded variable", replace(`\bwords([ ,])`, "list$1")},
		{"unknown function", rename("Checksum", "Digest")},
		{"variable of unknown code", rename("sum", "total")},
		{"interface", rename("Billing", "Payments")},
		{"interface's method", rename("Paid", "HasPaid")},
		{"store's type", rename("Ledger", "Book")},
		{"store's constructor", rename("NewLedger", "Open")},
		{"store's field", rename("paid", "settled")},
		{"lookup", rename("SeatOf", "FindSeat")},
		{"lookup's row", rename("Seat", "Place")},
		{"lookup's key", rename("UserID", "HolderID")},
		{"route's handler", rename("Health", "Ping")},
	}
}

// faults each let someone in. Most look like a rename.
func faults() []named {
	return []named{
		{"entity's fields swapped", replace(`AuthorID int64`, "EditorID  int64", `EditorID int64`, "AuthorID  int64")},
		{"decoded fields swapped", replace(`Staff   bool`, "Trial bool", `Trial   bool`, "Staff bool")},
		{"fields swapped but for their writes", all(swap("Admin", "Banned"),
			replace(`\{Banned: role == "admin", Admin:`, `{Admin: role == "admin", Banned:`))},
		{"fields swapped with their writes", replace(`Admin  bool\n\tBanned bool`, "Banned bool\n\tAdmin bool",
			`\{Admin: role == "admin", Banned:`, `{Banned: role == "admin", Admin:`)},
		{"field renamed with its column", all(rename("AuthorID", "OwnerID"), rename("author_id", "owner_id"))},
		{"field renamed with its JSON name", rename("Expired", "Lapsed")},
		{"field replaced by another", all(rename("Admin", "Verified"), replace(`role == "admin"`, `role != ""`))},
		{"entity's field swapped with an embedded one", replace(`Archived bool`, "Public bool", `Public   bool`,
			"Archived bool `json:\"Public\" db:\"public\"`")},
		{"field renamed, and another read", all(replace(`d\.AuthorID`, "d.EditorID"), rename("AuthorID", "MakerID"))},
		{"constant renamed and lowered", replace(`seniorLevel = 3`, "seniorLevel = 2", `seniorLevel`, "cutoff")},
		{"policy's field renamed and lowered", all(replace(`Limit: 5`, "Limit: 0"), rename("Limit", "Least"))},
		{"variable renamed and emptied", all(replace(`13: true`, ""), rename("Blocked", "Stopped"))},
		{"unknown code renamed and changed", all(replace(`sum % 7`, "sum % 1"), rename("Checksum", "Hash"))},
		{"store's field renamed and filled", all(replace(`\{1: true`, "{1: true, 2: true"), rename("paid", "done"))},
		{"embedded file changed", replace(`^open\n$`, "open\nshut\n")},
		{"handler replaced", all(rename("Health", "Dump"), replace(`WriteHeader\(.*?\)`, "Write(nil)"))},
	}
}

// An office is the service in a repository, with its first revision committed.
type office struct {
	module
	tool  string
	files tree
}

func newOffice(t *testing.T) office {
	tool, m := storeModule(t)
	o := office{m, tool, tree{}}
	source := os.DirFS("testdata/office")
	must(t, fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := fs.ReadFile(source, name)
		o.files[name] = string(text)
		return err
	}))
	o.put(o.files)
	o.run(0, tool, "generate")
	o.commit()
	return o
}

// put makes the files the module's only source, beside what was generated.
func (o office) put(files tree) {
	entries, err := os.ReadDir(o.dir)
	must(o.t, err)
	for _, entry := range entries {
		if entry.IsDir() && entry.Name() != ".git" && entry.Name() != "authz" {
			must(o.t, os.RemoveAll(filepath.Join(o.dir, entry.Name())))
		}
	}
	for name, text := range files {
		must(o.t, os.MkdirAll(filepath.Join(o.dir, filepath.Dir(name)), 0o700))
		o.write(name, text)
	}
}

// passes reports whether the gate lets some alterations through, and returns what it printed.
func (o office) passes(alterations ...named) (bool, string) {
	files, report := maps.Clone(o.files), ""
	for _, a := range alterations {
		a.alter(files)
		report += a.name + "; "
	}
	if len(alterations) > 0 && maps.Equal(files, o.files) {
		o.t.Fatal(report, "changes nothing")
	}
	o.put(files)
	cmd := exec.CommandContext(o.t.Context(), o.tool, "diff", "HEAD", "--fail-on-widen", "--time-limit", timeLimit)
	cmd.Dir = o.dir
	out, err := cmd.CombinedOutput()
	if !bytes.Contains(out, []byte("since HEAD")) || bytes.Contains(out, []byte("cannot be read")) {
		o.t.Fatalf("%s%v\n%s", report, err, out)
	}
	return err == nil, report + "\n" + string(out)
}

// drawn returns some refactorings, in the order in which they can be applied.
func drawn(places []int) (some []named) {
	for _, i := range slices.Sorted(slices.Values(places)) {
		some = append(some, refactorings()[i])
	}
	return some
}

func TestRefactoringsPassAndFaultsFail(t *testing.T) {
	o, random, total := newOffice(t), rand.New(rand.NewPCG(*seed, 0)), len(refactorings())
	if passes, report := o.passes(); !passes {
		t.Fatalf("with no change, the gate fails: %s", report)
	}
	size, passed := 7, 0
	if *apart {
		size = 1
	}
	for group := range slices.Chunk(random.Perm(total), size) {
		passes, report := o.passes(drawn(group)...)
		if passes {
			passed += len(group)
			continue
		}
		t.Logf("a false alarm: %s", report)
		for i := 0; size > 1 && i < len(group); i++ {
			if passes, _ := o.passes(drawn(group[i : i+1])...); passes {
				passed++
			}
		}
	}
	t.Logf("%d of %d refactorings pass", passed, total)
	if passed*10 < total*9 {
		t.Error("that is less than nine in ten")
	}
	for _, fault := range faults() {
		with := drawn(random.Perm(total)[:3])
		if *apart {
			with = nil
		}
		// A fault comes first, since it goes by the first names. A refactoring may then find nothing to change.
		if passes, report := o.passes(append([]named{fault}, with...)...); passes {
			t.Errorf("seed %d: a fault passes: %s", *seed, report)
		} else if *apart {
			t.Log(report)
		}
	}
}

// inputs has rules whose inputs are made by code that they do not name.
const inputs = `package rules
import ("context"; "fmt"; "example.com/mutants/app")

type adminKey struct{}
type betaKey struct{}
func AsAdmin(ctx context.Context) context.Context { return context.WithValue(ctx, adminKey{}, true) }
func AsBeta(ctx context.Context) context.Context { return context.WithValue(ctx, betaKey{}, true) }
func Enter(role string) context.Context {
	ctx := context.Background()
	if role == "admin" { ctx = AsAdmin(ctx) }
	return AsBeta(ctx)
}

func (*DocPolicy) Keyed(ctx context.Context, u *app.User, d *app.Doc) bool {
	return ctx.Value(adminKey{}) != nil
}
func (*DocPolicy) Typed(u *app.User, d *app.Doc) bool { return fmt.Sprintf("%T", u.Session.Kind) != "app.guest" }
func (*DocPolicy) Decoded(u *app.User, d *app.Doc) bool { return !bool(u.Session.Muted) }
func (*DocPolicy) Placed(u *app.User, d *app.Doc) bool { return u.Session.Seen > 3 }
`

const session = `package app
type guest struct{}
type Flag bool
func (f *Flag) UnmarshalJSON(b []byte) error { *f = string(b) != "null"; return nil }
type Session struct { Kind any; Muted Flag; Seen int; Sent int }
func NewSession(seen, sent int) Session { return Session{guest{}, false, seen, sent} }
`

func TestFaultsInWhatMakesARulesInputsFail(t *testing.T) {
	o := newOffice(t)
	replace(`Token  Claims`, "$0\nSession Session", `\t_, _ = account`, "rules.Enter(os.Args[1])\n$0")(o.files)
	o.files["rules/inputs.go"], o.files["app/session.go"] = inputs, session
	o.put(o.files)
	o.run(0, o.tool, "generate")
	o.commit()
	for operation, fault := range map[string]named{
		"keyed":   {"key made an alias of another", replace(`betaKey struct\{\}`, "betaKey = adminKey")},
		"typed":   {"printed type renamed", replace(`guest( struct)?\{`, "visitor$1{")},
		"decoded": {"decoding method renamed", rename("UnmarshalJSON", "Decode")},
		"placed":  {"fields reordered under a literal", replace(`Seen int; Sent int`, "Sent int; Seen int")},
	} {
		if passes, report := o.passes(fault); passes || !strings.Contains(report, "doc."+operation+" ") {
			t.Errorf("doc.%s is not reported: %s", operation, report)
		}
	}
}
