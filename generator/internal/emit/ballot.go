package emit

import (
	"go/types"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/waaseyaa/accessgen/annotations"
	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// A ballot is the straight-line code that collects every vote on one operation. It must give the
// answer of the runtime's panel, reason included.
type ballot struct {
	*file
	entityType *model.EntityType
	op         string
	accounts   accounts
	// fallible and failingBool are whether a Result method, and a bool method, returns an error.
	fallible, failingBool bool
	// boxes is whether an entity that is passed by value is handed to a method as an interface.
	boxes bool
	steps []jen.Code
	// join is the last step that joined a vote to the result, and joined its expression.
	join, joined *jen.Statement
}

func (f *file) ballot(t *model.EntityType, op string, votes func(*model.Policy, string) []*model.Method) *ballot {
	b := &ballot{file: f, entityType: t, op: op, accounts: accounts{file: f}}
	for _, p := range t.Policies {
		var steps []jen.Code
		for _, m := range votes(p, op) {
			steps = append(steps, b.vote(p, m)...)
		}
		if steps == nil {
			continue
		}
		if p.Hooks[model.AppliesTo] != nil {
			steps = []jen.Code{jen.If(f.instance(p).Dot(model.AppliesTo).Call(jen.Id(t.Constant()))).Block(steps...)}
		}
		b.steps = append(b.steps, steps...)
	}
	return b
}

// direct returns a method's body: the fallback if guard holds or nothing votes, else the votes.
func (b *ballot) direct(guard, fallback jen.Code) []jen.Code {
	if b.steps == nil {
		return []jen.Code{fallback}
	}
	body := append([]jen.Code{jen.If(guard).Block(fallback)}, b.accounts.assertions...)
	results := []jen.Code{b.local("result")}
	if b.fallible {
		results = append(results, b.local("vote"))
	}
	body = append(body, jen.Var().List(results...).Add(b.access("Result")))
	if b.failingBool {
		body = append(body, jen.Var().Add(b.local("ok")).Bool())
	}
	if b.fallible || b.failingBool {
		body = append(body, jen.Var().Add(b.local("err")).Error())
	}
	if last := len(b.steps) - 1; b.steps[last] == jen.Code(b.join) {
		return append(append(body, b.steps[:last]...), jen.Return(b.joined))
	}
	return append(append(body, b.steps...), jen.Return(b.local("result")))
}

// instance returns the policy as a method of the typed API reaches it.
func (f *file) instance(p *model.Policy) *jen.Statement {
	if p.Field == "" {
		return jen.New(f.typ(p.Type))
	}
	return f.local("t").Dot("policies").Dot(p.Field)
}

func (b *ballot) vote(p *model.Policy, m *model.Method) []jen.Code {
	account, isAccount := b.accounts.as(m.Account)
	subject := b.local("e")
	if m.Concrete() != nil && !model.IsPointer(m.Subject) && !b.entityType.ByValue {
		subject = jen.Op("*").Add(subject)
	}
	b.boxes = b.boxes || b.entityType.ByValue && m.Subject != nil && m.Concrete() == nil
	call := b.call(b.instance(p), m, arguments{account, b.operation(b.op), subject, jen.Id(b.entityType.Constant())})
	if m.Bool {
		return b.boolVote(m, call, isAccount)
	}

	var steps []jen.Code
	if isAccount != nil {
		steps = append(steps, jen.If(jen.Op("!").Add(isAccount)).Block(jen.Return(b.runtime("OtherAccount").Call())))
	}
	if m.Error {
		b.fallible = true
		steps, call = append(steps, b.orFail(b.local("vote"), call)), b.local("vote")
	}
	if !b.entityType.Grants(p, m, b.op) {
		return append(steps, jen.If(b.local("veto").Op(":=").Add(call), b.local("veto").Dot("IsForbidden").Call()).Block(jen.Return(b.local("veto"))))
	}
	b.joined = b.local("result").Dot("OrIf").Call(call)
	b.join = jen.If(b.local("result").Op("=").Add(b.joined), b.local("result").Dot("IsForbidden").Call()).Block(jen.Return(b.local("result")))
	return append(steps, b.join)
}

func (b *ballot) orFail(vote, call jen.Code) jen.Code {
	return jen.If(jen.List(vote, b.local("err")).Op("=").Add(call), b.local("err").Op("!=").Nil()).Block(
		jen.Return(b.access("Failed").Call(b.local("err"))))
}

// boolVote does not call a method that can only grant what is granted already.
func (b *ballot) boolVote(m *model.Method, call, isAccount *jen.Statement) []jen.Code {
	grant := func(cond *jen.Statement) jen.Code {
		return jen.If(b.local("result").Dot("IsNeutral").Call().Op("&&").Add(cond)).Block(b.local("result").Op("=").Add(b.access("Allowed")).Call())
	}
	if !m.Error {
		if isAccount != nil {
			call = jen.Add(isAccount).Op("&&").Add(call)
		}
		return []jen.Code{grant(call)}
	}
	b.failingBool = true
	steps := []jen.Code{b.orFail(b.local("ok"), call), grant(b.local("ok"))}
	if isAccount != nil {
		return []jen.Code{jen.If(isAccount).Block(steps...)}
	}
	return steps
}

// arguments are what a hook or ability may be handed, besides locals of a fixed name.
type arguments struct{ account, op, subject, entityType jen.Code }

func (f *file) call(policy *jen.Statement, m *model.Method, with arguments) *jen.Statement {
	args := []jen.Code{with.account}
	switch name := m.Func.Name(); {
	case name == model.Access:
		args = append(args, with.op, with.subject)
	case name == model.FieldAccess:
		args = append(args, with.op, with.subject, f.local("field"))
	case name == model.CreateAccess:
		args = append(args, with.entityType, f.local("bundle"))
	case m.Subject != nil:
		args = append(args, with.subject)
	}
	if m.Context {
		args = slices.Insert(args, 0, jen.Code(f.local("ctx")))
	}
	return policy.Dot(m.Func.Name()).Call(args...)
}

// accounts asserts the account, once in a function, to each type that a method takes.
type accounts struct {
	*file
	types      []types.Type
	names      []string
	assertions []jen.Code
}

func (s *accounts) index(t types.Type) int {
	return slices.IndexFunc(s.types, func(known types.Type) bool { return types.Identical(known, t) })
}

// as returns the account as a t, and the test that it is one. The test is nil if t is.
func (s *accounts) as(t types.Type) (account, test *jen.Statement) {
	if t == nil {
		return s.local("a"), nil
	}
	i := s.index(t)
	if i < 0 {
		name := "Account"
		if named, ok := model.Deref(t).(interface{ Obj() *types.TypeName }); ok {
			name = annotations.GoName(named.Obj().Name())
		}
		for slices.ContainsFunc(s.names, func(taken string) bool { return strings.EqualFold(taken, name) }) {
			name = "Other" + name
		}
		i, s.types, s.names = len(s.types), append(s.types, t), append(s.names, name)
		s.assertions = append(s.assertions, jen.List(s.local("as"+name), s.local("is"+name)).Op(":=").Add(s.local("a")).Assert(s.typ(t)))
	}
	return s.local("as" + s.names[i]), s.local("is" + s.names[i])
}
