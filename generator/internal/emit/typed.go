package emit

import (
	"go/types"

	"github.com/dave/jennifer/jen"

	"github.com/waaseyaa/accessgen/annotations"
	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// typedAPI writes an entity type's methods. Each calls the policies directly in the common case,
// and leaves every other case to the runtime's decider.
func (f *file) typedAPI(t *model.EntityType) {
	doc(f.Group, "%s answers for the entity type %s. Only an Allowed result is a grant.", t.AccessType(), t.ID)
	f.Type().Id(t.AccessType()).Struct(
		jen.Id("decider").Add(f.access("Decider")),
		jen.Id("policies").Op("*").Id("Policies"),
	)
	for _, op := range t.Operations {
		if op.Subject {
			f.entityMethod(t, op)
		} else {
			f.typeMethod(t, op)
		}
	}
	f.createMethod(t)
	doc(f.Group, "Explain decides whether a may do op to e, and gives each policy's vote.")
	f.method(t, "Explain").Add(f.question(f.local("op").Add(f.access("Operation")), f.local("e").Add(f.subject(t))), f.access("Explanation")).Block(
		f.decide("Explain", f.local("op"), f.local("e")))
}

func (f *file) method(t *model.EntityType, name string) *jen.Statement {
	return f.Func().Params(f.local("t").Op("*").Id(t.AccessType())).Id(name)
}

// question returns the parameters that every question starts with, and then the given ones.
func (f *file) question(more ...jen.Code) *jen.Statement {
	return jen.Params(append([]jen.Code{f.local("ctx").Add(f.qual("context", "Context")), f.local("a").Add(f.access("Account"))}, more...)...)
}

// decide asks the decider.
func (f *file) decide(method string, args ...jen.Code) *jen.Statement {
	return jen.Return(f.local("t").Dot("decider").Dot(method).Call(append([]jen.Code{f.local("ctx"), f.local("a")}, args...)...))
}

func (f *file) notDirect() *jen.Statement {
	return jen.Op("!").Add(f.local("t")).Dot("decider").Dot("Direct").Call(f.local("a"))
}

func (f *file) operation(op string) *jen.Statement {
	if model.Standard(op) {
		return f.access(annotations.GoName(op))
	}
	return jen.Id(model.AbilityConstant(op))
}

// subjectType returns the type that the typed API takes, or nil for any entity.
func subjectType(t *model.EntityType) types.Type {
	if t.Go == nil || t.ByValue {
		return t.Go
	}
	return types.NewPointer(t.Go)
}

func (f *file) subject(t *model.EntityType) *jen.Statement {
	if t.Go == nil {
		return f.access("Entity")
	}
	return f.typ(subjectType(t))
}

func (f *file) entityMethod(t *model.EntityType, op model.Operation) {
	doc(f.Group, "%s decides whether a may do %q to e.", op.Method, op.Name)
	fallback := f.decide("Check", f.operation(op.Name), f.local("e"))
	body := []jen.Code{fallback}
	if t.Go != nil {
		guard := f.local("e").Dot("EntityTypeID").Call().Op("!=").Id(t.Constant()).Op("||").Add(f.notDirect())
		if !t.ByValue {
			guard = f.local("e").Op("==").Nil().Op("||").Add(guard)
		}
		b := f.ballot(t, op.Name, t.Votes)
		if body = b.direct(guard, fallback); t.ByValue && b.steps == nil {
			// The decider takes an interface, and putting a value in one allocates.
			body = []jen.Code{jen.If(guard).Block(fallback), jen.Return(f.access("Neutral").Call())}
		}
	}
	f.method(t, op.Method).Add(f.question(f.local("e").Add(f.subject(t))), f.access("Result")).Block(body...)
}

func (f *file) typeMethod(t *model.EntityType, op model.Operation) {
	ability := func(p *model.Policy, op string) []*model.Method {
		// What stands in for an ability that AppliesTo takes away is for the decider to say.
		if m := p.Ability(op); m != nil && p.Hooks[model.AppliesTo] == nil {
			return []*model.Method{m}
		}
		return nil
	}
	doc(f.Group, "%s decides whether a has the ability %q, which takes no entity.", op.Method, op.Name)
	f.method(t, op.Method).Add(f.question(), f.access("Result")).Block(
		f.ballot(t, op.Name, ability).direct(f.notDirect(), f.decide("CheckType", f.operation(op.Name)))...)
}

func (f *file) createMethod(t *model.EntityType) {
	guard := f.notDirect()
	if t.Entity != nil && len(t.Entity.Bundles) > 0 {
		var undeclared []jen.Code
		for _, bundle := range t.Entity.Bundles {
			undeclared = append(undeclared, f.local("bundle").Op("!=").Lit(bundle))
		}
		guard.Op("||").Custom(jen.Options{Separator: "&&"}, undeclared...)
	}
	doc(f.Group, "Create decides whether a may create an entity of the bundle, which may be empty.")
	f.method(t, "Create").Add(f.question(f.local("bundle").String()), f.access("Result")).Block(
		f.ballot(t, model.Create, t.Votes).direct(guard, f.decide("CheckCreate", f.local("bundle")))...)
}

// dispatcher returns the function through which the handler and the gate reach the typed API.
// It keeps a value in its interface wherever the typed API would allocate to put it back in one.
func (f *file) dispatcher(t *model.EntityType) jen.Code {
	var cases []jen.Code
	for _, op := range t.Operations {
		if b := f.ballot(t, op.Name, t.Votes); op.Subject && b.steps != nil && !b.boxes {
			cases = append(cases, jen.Case(f.operation(op.Name)).Block(
				jen.Return(f.local("t").Dot(op.Method).Call(f.local("ctx"), f.local("a"), f.local("e")))))
		}
	}
	return jen.Func().Add(f.question(f.local("op").Add(f.access("Operation")), f.local("e").Add(f.any())), f.access("Result")).BlockFunc(func(g *jen.Group) {
		if cases != nil {
			direct := f.local("ok")
			if t.ByValue {
				direct.Op("&&").Add(f.local("t")).Dot("decider").Dot("Direct").Call(f.local("a"))
			}
			g.If(jen.List(f.local("e"), f.local("ok")).Op(":=").Add(f.local("e")).Assert(f.subject(t)), direct).Block(
				jen.Switch(f.local("op")).Block(cases...))
		}
		g.Add(f.decide("Check", f.local("op"), f.local("e").Assert(f.access("Entity"))))
	})
}
