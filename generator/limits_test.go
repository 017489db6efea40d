package generator_test

// This file reaches the limits of size that docs/cli.md lists for following a rule, and for its proofs.

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/waaseyaa/accessgen/generator"
	"github.com/waaseyaa/accessgen/runtime/query"
)

const limitsHeader = `package rules

import (
	"context"
	"slices"

	"github.com/waaseyaa/accessgen/runtime/access"
)

var _, _ = context.Background, slices.Max[[]int]

type User struct {
	access.Account
	ID      int64
	Waiting bool
	Manager *User
}

//waaseyaa:entity
type Doc struct {
	ID, Level int64
	Locked    bool
}

func (*Doc) EntityTypeID() string { return "doc" }

//waaseyaa:policy
type DocPolicy struct{}
`

// ample is a time limit that no question reaches before a limit of size, even with the race detector on a busy machine.
const ample = 20 * time.Minute

func limitsModule(t *testing.T, source string) (module, generator.Options) {
	t.Helper()
	if testing.Short() {
		t.Skip("it takes seconds to reach a limit")
	}
	t.Parallel()
	m := newModule(t)
	m.write(t, "rules/rules.go", []byte(limitsHeader+source))
	return m, generator.Options{Dir: string(m)}
}

// numbered repeats a text n times, counting from 0 in the places of {i} and from 1 in those of {i+1}.
func numbered(n int, format string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.NewReplacer("{i}", fmt.Sprint(i), "{i+1}", fmt.Sprint(i+1)).Replace(format))
	}
	return text.String()
}

func wantIn(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%.3000s", want, text)
		}
	}
}

// forks is a rule with a million paths, and a claim that only following all of them would show to be false.
const forks = `
func (DocPolicy) View(u *User, d *Doc) (bool, error) { return fork(d, 20, 0), nil }

func fork(d *Doc, n, level int64) bool {
	if n == 0 {
		return d.Level == level
	}
	return fork(d, n-1, 2*level) || fork(d, n-1, 2*level+1)
}

//waaseyaa:never operations=view
func High(_ *User, d *Doc) bool { return d.Level == 1<<20-1 }
`

// ladder returns entity types in levels, each of which delegates to the next through two parents.
func ladder(levels int) string {
	return numbered(levels, `
//waaseyaa:entity table=level{i}
type Level{i} struct {
	ID, LeftID, RightID int64
	Left  *Level{i+1} `+"`waaseyaa:\"belongsto=LeftID\"`"+`
	Right *Level{i+1} `+"`waaseyaa:\"belongsto=RightID\"`"+`
}

func (*Level{i}) EntityTypeID() string { return "level{i}" }

//waaseyaa:policy entity=level{i}
type Policy{i} struct{ Ask access.Delegate }

func (p *Policy{i}) View(ctx context.Context, u *User, e *Level{i}) bool {
	return p.Ask.Check(ctx, u, access.View, e.Left).IsAllowed() || p.Ask.Check(ctx, u, access.View, e.Right).IsAllowed()
}
`) + strings.ReplaceAll(`
//waaseyaa:entity table=level{n}
type Level{n} struct{ ID int64 }

func (*Level{n}) EntityTypeID() string { return "level{n}" }

//waaseyaa:policy entity=level{n}
type Top struct{}

func (Top) View(u *User, e *Level{n}) bool { return e.ID == u.ID }
`, "{n}", fmt.Sprint(levels))
}

const lockedIsAllowed = "\nfunc (DocPolicy) View(_ *User, d *Doc) bool { return d.Locked }\n"

func TestLimitsOfLoweringAreNamed(t *testing.T) {
	m, opts := limitsModule(t, forks+`
func (DocPolicy) Double(u *User, d *Doc) bool {
	levels := []int64{d.Level}
`+numbered(40, "levels = append(levels, levels...)\n")+`
	return slices.Contains(levels, u.ID)
}

func (DocPolicy) Nest(u *User, d *Doc) bool {
`+numbered(5, "for i{i} := int64(0); i{i} < d.Level; i{i}++ {\n")+"if u.ID == i4 { return true }"+`}}}}}
	return false
}

func (DocPolicy) Count(u *User, d *Doc) bool {
	for i := int64(0); i < d.Level; i++ {
		if i == u.ID { return true }
	}
	return false
}

func (DocPolicy) Deepest(_ *User, d *Doc) bool { return call1(d) }
func (DocPolicy) TooDeep(_ *User, d *Doc) bool { return call0(d) }
`+numbered(64, "func call{i}(d *Doc) bool { return call{i+1}(d) }\n")+"func call64(d *Doc) bool { return d.Locked }\n")
	plan, err := generator.Build(t.Context(), opts)
	check(t, err)
	wantIn(t, plan.Outputs[0].Inexact.Error(),
		"following DocPolicy.View takes more than 100000 steps",
		"following DocPolicy.Double takes more than 100000 steps",
		"following DocPolicy.Nest takes more than 100000 steps",
		"repeats more than 32 times",
		"call64 is called more than 64 calls deep")
	for op, exact := range plan.Outputs[0].Manifest.Entities[0].Exact {
		if exact != (op == "deepest" || op == "update" || op == "delete") {
			t.Errorf("for %s, exact is %v", op, exact)
		}
	}
	writePlan(t, m, plan)
	m.run(t, "build", "./...")
}

func TestLongExpressionsAndTypeArgumentsAreNamed(t *testing.T) {
	_, opts := limitsModule(t, `
func (DocPolicy) Long(_ *User, d *Doc) bool { return `+numbered(20_000, "d.Level == {i} ||\n")+`d.Locked }

type Pair[A, B any] struct { a *A; b *B }

func (DocPolicy) Generic(_ *User, d *Doc) bool { return pair0(d.ID, d) }
func pair30[T any](_ T, d *Doc) bool { return d.Locked }
`+numbered(30, "func pair{i}[T any](_ T, d *Doc) bool { return pair{i+1}(Pair[T, T]{}, d) }\n"))
	plan, err := generator.Build(t.Context(), opts)
	check(t, err)
	wantIn(t, plan.Outputs[0].Inexact.Error(),
		"following DocPolicy.Long takes more than 2000 levels",
		"following DocPolicy.Generic takes more than 1000 parts in a type argument")
}

func TestTypesThatDoubleAreRefused(t *testing.T) {
	const rule = "func (DocPolicy) View(_ *User, d *Doc) bool { return same() && d.Locked }\n"
	structs := "type T0 struct{ N int }\n" + numbered(30, "type T{i+1} struct{ A, B T{i} }\n")
	for name, source := range map[string]string{
		"structs": structs + "func same() bool { return T30{} == T30{} }",
		"local":   "func same() bool {\n" + structs + "return T30{} == T30{} }",
		"generic": "type T0[E any] struct{ A, B E }\n" + numbered(5, "type T{i+1}[E any] struct{ A T{i}[T{i}[E]] }\n") +
			"func same() bool { return T5[int]{} == T5[int]{} }",
	} {
		t.Run(name, func(t *testing.T) {
			_, opts := limitsModule(t, rule+source)
			_, err := generator.Build(t.Context(), opts)
			wantIn(t, fmt.Sprint(err), "DocPolicy.View uses the type T", "more than 100000 fields")
		})
	}
}

func TestTooManyPathsProveNothing(t *testing.T) {
	m, opts := limitsModule(t, forks)
	const limit = "following DocPolicy.View takes more than 100000 steps"
	proof, err := generator.Prove(t.Context(), opts, ample)
	check(t, err)
	wantIn(t, proof.Failures.Error(), "the claim High is undecided", limit)

	description, err := generator.Describe(t.Context(), opts, "", false)
	check(t, err)
	wantIn(t, description.Text, "when fork(the doc, 20, 0) holds", "Not understood, so quoted as written: `fork(")

	d := changeTo(t, m, "doc.view", "d.Level == level", "d.Level >= level", ample)
	wantIn(t, string(d.Verdict)+" "+d.Why, "undecided", limit)
}

// changeTo commits the module, edits its rules, and returns what diff says of one decision.
func changeTo(t *testing.T, m module, decision, from, to string, limit time.Duration) generator.DecisionChange {
	t.Helper()
	const commit = "-c user.name=test -c user.email=test@example.com commit -qm base"
	for _, args := range []string{"init -q", "add -A", commit} {
		git := exec.CommandContext(t.Context(), "git", strings.Fields(args)...)
		git.Dir = string(m)
		check(t, git.Run())
	}
	m.write(t, "rules/rules.go", []byte(strings.Replace(string(read(t, m.path("rules/rules.go"))), from, to, 1)))
	review, err := generator.Diff(t.Context(), generator.Options{Dir: string(m)}, "HEAD", limit)
	check(t, err)
	for _, d := range review.Manifests[0].Decisions {
		if d.Name == decision {
			return d
		}
	}
	t.Fatalf("there is no decision %s", decision)
	return generator.DecisionChange{}
}

func TestARuleThatIsGivenUpStillDependsOnWhatItDelegatesTo(t *testing.T) {
	const tooLarge = "if fork(&Doc{Level: e.ID}, 20, 0) { return false }\n"
	source := strings.Replace(ladder(1), "return p.Ask", tooLarge+"return p.Ask", 1)
	m, _ := limitsModule(t, forks+source)
	if d := changeTo(t, m, "level0.view", "e.ID == u.ID", "e.ID >= u.ID", ample); !d.Widens {
		t.Errorf("the parent lets in more, and the child is called %s", d.Verdict)
	}
}

func TestTooManyChainsOfRelations(t *testing.T) {
	_, opts := limitsModule(t, lockedIsAllowed+`
//waaseyaa:entity table=nodes
type Node struct {
	ID int64
`+numbered(12, "Key{i} int64\nNext{i} *Node `waaseyaa:\"belongsto=Key{i}\"`\n")+`}

func (*Node) EntityTypeID() string { return "node" }

//waaseyaa:policy
type NodePolicy struct{}

func (NodePolicy) View(u *User, n *Node) bool {
	for n != nil && n.ID != u.ID {
`+numbered(12, "if n.Key{i} != 0 { n = n.Next{i}; continue }\n")+`
		return false
	}
	return n != nil
}
`)
	plan, err := generator.Build(t.Context(), opts)
	check(t, err)
	wantIn(t, plan.Warnings.Error(), "Needs for node may leave out", "NodePolicy.View", "more than 1000 paths")
}

func TestLimitsOfProofsAndDescriptionsAreNamed(t *testing.T) {
	_, opts := limitsModule(t, `
type Wide struct {
	Marks, Others [1025]int8
`+numbered(4100, "Name{i} string\n")+`}

func (*Wide) EntityTypeID() string { return "wide" }

//waaseyaa:policy
type WidePolicy struct{}

func (WidePolicy) Array(_ *User, w *Wide) bool { return w.Marks == w.Others }

func (WidePolicy) Names(u *User, w *Wide) bool {
`+numbered(4100, "if w.Name{i} == \"\" { return false }\n")+`
	return len(w.Name0) > 1
}

func (DocPolicy) Product(u *User, d *Doc) bool {
	n := d.Level
`+numbered(200, "n = n * n + u.ID\n")+`
	return n == 7
}

var check func(...any) bool

func (DocPolicy) Mixed(_ *User, d *Doc) bool {
`+numbered(9, "var v{i} any = d.ID\nif d.Level&(1<<{i}) != 0 { v{i} = d.Locked }\n")+`
	return check(`+numbered(9, "v{i}, ")+`)
}

//waaseyaa:never operations=mixed
func Mixed(*User, *Doc) bool { return true }

//waaseyaa:never operations=array
func Array(*User, *Wide) bool { return true }

//waaseyaa:never operations=names
func Names(_ *User, w *Wide) bool { return w.Name0 == "a" }

//waaseyaa:never operations=product
func Product(*User, *Doc) bool { return true }
`)
	proof, err := generator.Prove(t.Context(), opts, ample)
	check(t, err)
	const tooLarge = ": the rules are too large to decide, with more than "
	wantIn(t, proof.Failures.Error(), "wide.array"+tooLarge+"1024 elements", "wide.names"+tooLarge+"4095 strings",
		"doc.product"+tooLarge+"1500000 gates", "doc.mixed"+tooLarge+"256 combinations")
	description, err := generator.Describe(t.Context(), opts, "", false)
	check(t, err)
	wantIn(t, description.Text, "Too intricate to put into words, with more than 400 tests in `WidePolicy.Names`",
		"Too intricate to put into words, with more than 5000 values in `DocPolicy.Product`")
}

func TestTimeLimitCoversLowering(t *testing.T) {
	m, opts := limitsModule(t, forks)
	// Lowering that went on to its own limit would give that as the cause.
	const late = "the time limit was reached"
	proof, err := generator.Prove(t.Context(), opts, time.Nanosecond)
	check(t, err)
	wantIn(t, proof.Failures.Error(), "the claim High is undecided for doc.view: "+late)
	wantIn(t, proof.Warnings.Error(), "time ran out before it was known whether anybody can do doc.view")
	d := changeTo(t, m, "doc.view", "d.Level == level", "d.Level >= level", time.Nanosecond)
	if d.Verdict != "undecided" || !d.Widens || d.Why != late {
		t.Errorf("got %+v, want it undecided because %s", d, late)
	}
}

func TestEachStageEndsWithItsContext(t *testing.T) {
	_, opts := limitsModule(t, forks)
	build := func(ctx context.Context) error { _, err := generator.Build(ctx, opts); return err }
	for stage, run := range map[string]func(context.Context) error{
		"listing packages": build, "deriving lists": build, "generating": build,
		"proving": func(ctx context.Context) error { _, err := generator.Prove(ctx, opts, time.Hour); return err },
		"describing": func(ctx context.Context) error {
			_, err := generator.Describe(ctx, opts, "", false)
			return err
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		opts.Progress = func(started string) {
			if started == stage {
				cancel()
			}
		}
		if err := run(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled while %s, got the error %v", stage, err)
		}
		cancel()
	}
}

func TestLimitsOnTheDataOfADecision(t *testing.T) {
	m, opts := limitsModule(t, lockedIsAllowed+`
//waaseyaa:entity table=folders
type Folder struct {
	ID, ParentID int64
	History      *Link
	Parent       *Folder `+"`waaseyaa:\"belongsto=ParentID\"`"+`
}

type Link struct{ Next *Link }

func (*Folder) EntityTypeID() string { return "folder" }

//waaseyaa:policy
type FolderPolicy struct{}

func (FolderPolicy) Update(*User, *Folder) bool { return true }

func (FolderPolicy) FieldAccess(_ *User, op access.FieldOperation, _ *Folder, _ string) access.Result {
	return access.ForbiddenIf(op == access.FieldEdit, "nothing may change")
}

func (FolderPolicy) View(u *User, f *Folder) bool {
	for f.Parent != nil {
		f = f.Parent
	}
	return f.ID == u.ID
}
`)
	plan, err := generator.Build(t.Context(), opts)
	check(t, err)
	writePlan(t, m, plan)
	m.write(t, "main.go", []byte(`package main

import (
	"context"
	"fmt"

	"example.com/app/authz"
	"example.com/app/rules"
)

func main() {
	az, _ := authz.New(authz.Policies{})
	for _, parents := range []int64{1000, 1010} {
		f := &rules.Folder{ID: 1}
		for range parents {
			f = &rules.Folder{ID: f.ID + 1, ParentID: f.ID, Parent: f}
		}
		fmt.Println(parents, az.Folder.View(context.Background(), &rules.User{ID: 1}, f).Err())
	}
	for _, depth := range []int{50, 300} {
		stored, same := &rules.Folder{ID: 1}, &rules.Folder{ID: 1}
		for range depth {
			stored.History, same.History = &rules.Link{Next: stored.History}, &rules.Link{Next: same.History}
		}
		fmt.Println(depth, az.Folder.CheckWrite(context.Background(), &rules.User{ID: 1}, stored, same).Err())
	}
}
`))
	wantIn(t, m.run(t, "run", "."), "1000 <nil>", "1010 access: ", "50 <nil>", "nothing may change")
}

func TestEndlessLoopsDoNotHangAList(t *testing.T) {
	m, opts := limitsModule(t, `
func (DocPolicy) Always(_ *User, d *Doc) bool {
	if d.Locked {
		for {
		}
	}
	return true
}

func (DocPolicy) Wait(u *User, d *Doc) bool {
	if d.Locked {
		for u.Waiting {
		}
	}
	return true
}

func (DocPolicy) Climb(u *User, d *Doc) bool { return d.Locked && d.Level == top(u).ID+1 }

func top(u *User) *User {
	for u.Manager != nil {
		u = u.Manager
	}
	return u
}
`)
	plan, err := generator.Build(t.Context(), opts)
	check(t, err)
	wantIn(t, plan.Outputs[0].Inexact.Error(), "it never ends")
	writePlan(t, m, plan)
	m.write(t, "main.go", []byte(`package main

import (
	"context"
	"fmt"

	"example.com/app/authz"
	"example.com/app/rules"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

func main() {
	az, _ := authz.New(authz.Policies{})
	stuck := &rules.User{Waiting: true}
	stuck.Manager = stuck
	for name, u := range map[string]*rules.User{"stuck": stuck, "free": {Manager: &rules.User{ID: 6}}} {
		for _, op := range []access.Operation{"always", "wait", "climb"} {
			if cond, err := az.Doc.Where(context.Background(), u, op); err != nil {
				fmt.Println(name, op, err)
			} else {
				text, args := cond.SQL(query.Postgres)
				fmt.Println(name, op, text, args)
			}
		}
	}
}
`))
	out := m.run(t, "run", ".")
	inexact := query.ErrInexact.Error() + ": it is not known which rows doc_policy allows ("
	wantIn(t, out, "stuck always "+inexact, "free always "+inexact,
		"stuck wait "+inexact+"a loop does not end within 262144 iterations", "free wait TRUE",
		"stuck climb "+inexact+"a loop does not end within 262144 iterations", "[7]")
}
