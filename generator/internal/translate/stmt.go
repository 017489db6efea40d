package translate

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// An outcome is where a statement returns, and what. The value is nil if it never does.
type outcome struct {
	returns *model.Cond
	value   *value
}

func onward() outcome { return outcome{returns: truth(false)} }

func (x *translator) block(stmts []ast.Stmt) outcome {
	if len(stmts) == 0 {
		return onward()
	}
	first := x.stmt(stmts[0])
	if first.returns.Kind == model.True {
		return first
	}
	rest := x.block(stmts[1:])
	return outcome{or(first.returns, rest.returns), choose(first.returns, first.value, rest.value)}
}

func (x *translator) stmt(s ast.Stmt) outcome {
	switch s := s.(type) {
	case nil, *ast.EmptyStmt:
		return onward()
	case *ast.BlockStmt:
		return x.block(s.List)
	case *ast.ReturnStmt:
		return outcome{truth(true), x.returned(s)}
	case *ast.IfStmt:
		init := x.stmt(s.Init)
		if init.value != nil {
			break
		}
		return x.branch(x.cond(x.expr(s.Cond)), func() outcome { return x.stmt(s.Body) }, func() outcome { return x.stmt(s.Else) })
	case *ast.SwitchStmt:
		if jumps(s.Body) || x.stmt(s.Init).value != nil {
			break
		}
		tag := boolOf(truth(true))
		if s.Tag != nil {
			tag = x.expr(s.Tag)
		}
		return x.cases(tag, s.Body.List, nil)
	case *ast.AssignStmt:
		if s.Tok == token.DEFINE || s.Tok == token.ASSIGN {
			x.assign(s.Lhs, s.Rhs)
			return onward()
		}
	case *ast.DeclStmt:
		x.declare(s)
		return onward()
	case *ast.ExprStmt:
		return x.effect(s)
	}
	return x.skip(s)
}

func (x *translator) returned(s *ast.ReturnStmt) *value {
	values := x.exprs(s.Results)
	if len(values) == 0 {
		for _, result := range x.results {
			values = append(values, x.vars[result])
		}
	}
	if call := values; len(call) == 1 && len(x.results) > 1 {
		values = nil
		for i := range x.results {
			values = append(values, x.element(call[0], i))
		}
	}
	for i := range min(len(values), len(x.results)) {
		values[i] = x.as(s.Pos(), values[i], x.results[i].Type())
	}
	if len(values) == 1 {
		return values[0]
	}
	return &value{kind: list, parts: values}
}

// branch runs both arms, and gives each variable the value of whichever a row takes.
func (x *translator) branch(c *model.Cond, then, otherwise func() outcome) outcome {
	switch c.Kind {
	case model.True:
		return then()
	case model.False:
		return otherwise()
	}
	before := maps.Clone(x.vars)
	a := then()
	afterThen := x.vars
	x.vars = before
	b := otherwise()
	for v, elsewhere := range x.vars {
		if b.returns.Kind == model.True && afterThen[v] != nil {
			x.vars[v] = afterThen[v]
		} else if a.returns.Kind != model.True {
			x.vars[v] = choose(c, afterThen[v], elsewhere)
		}
	}
	// What is safe only where c holds must stay behind c, though the other arm returns nothing.
	if b.value == nil && x.guarded(a.value) {
		b.value = x.blank()
	} else if a.value == nil && x.guarded(b.value) {
		a.value = x.blank()
	}
	return outcome{when(c, a.returns, b.returns), choose(c, a.value, b.value)}
}

func (x *translator) guarded(v *value) bool {
	return v != nil && !x.exhausted() &&
		(len(v.guards) > 0 || v.cond != nil && guarded(v.cond) || v.forbid != nil && guarded(v.forbid) || slices.ContainsFunc(v.parts, x.guarded))
}

// blank returns the zero values of the function's results, or nil unless it decides something.
func (x *translator) blank() *value {
	var values []*value
	for _, result := range x.results {
		values = append(values, zero(result.Type()))
	}
	switch {
	case len(values) == 0 || slices.Contains(values, nil) || values[0].kind != boolean && values[0].kind != vote:
		return nil
	case len(values) == 1:
		return values[0]
	default:
		return &value{kind: list, parts: values}
	}
}

func (x *translator) assign(targets, sources []ast.Expr) {
	var values []*value
	assertion, _ := ast.Unparen(sources[0]).(*ast.TypeAssertExpr)
	_, isCall := ast.Unparen(sources[0]).(*ast.CallExpr)
	switch {
	case len(targets) == len(sources):
		values = x.exprs(sources)
	case assertion != nil:
		asserted, ok := x.assert(assertion)
		values = []*value{asserted, ok}
	default:
		results := x.strange(sources[0])
		if isCall {
			results = x.expr(sources[0])
		}
		for i := range targets {
			values = append(values, x.element(results, i))
		}
	}
	for i, target := range targets[:min(len(targets), len(values))] {
		if v, whole := x.root(target); whole {
			x.bind(v, values[i])
		}
	}
}

func (x *translator) declare(s *ast.DeclStmt) {
	decl, _ := s.Decl.(*ast.GenDecl)
	for _, spec := range decl.Specs {
		spec, ok := spec.(*ast.ValueSpec)
		if !ok || decl.Tok != token.VAR {
			continue
		}
		var targets []ast.Expr
		for _, name := range spec.Names {
			targets = append(targets, name)
			if v, _ := x.root(name); v != nil {
				x.bind(v, zero(v.Type()))
			}
		}
		if len(spec.Values) > 0 {
			x.assign(targets, spec.Values)
		}
	}
}

// effect passes over a call such as a log line. A call that is made only for its effect, and is
// handed the entity or a list, is taken to change it.
func (x *translator) effect(s *ast.ExprStmt) outcome {
	call, ok := ast.Unparen(s.X).(*ast.CallExpr)
	if !ok {
		return onward()
	}
	operands := call.Args
	if selector, ok := call.Fun.(*ast.SelectorExpr); ok && x.program.Info.Selections[selector] != nil {
		operands = append(slices.Clip(operands), selector.X)
	} else if name, ok := call.Fun.(*ast.Ident); ok && x.program.Info.Uses[name] == types.Universe.Lookup("panic") {
		return outcome{truth(true), x.unknown(call.Pos(), "a panic")}
	}
	// If its body can be read, that shows what else it changes.
	x.expr(call)
	changeable := func(v *value) bool { return x.may(v, row, list, nullable) }
	if slices.ContainsFunc(x.exprs(operands), changeable) {
		x.spoil(call.Pos(), "the call of "+types.ExprString(call.Fun)+", which may change what it is handed")
	}
	return onward()
}

// skip passes over a statement that is not understood. It forgets what that assigns, and allows
// for each return in it.
func (x *translator) skip(s ast.Stmt) outcome {
	what := "a statement that is not understood"
	switch s.(type) {
	case *ast.ForStmt, *ast.RangeStmt:
		what = "a loop"
	case *ast.TypeSwitchStmt:
		what = "a type switch"
	}
	strange := x.unknown(s.Pos(), what)
	var inner []ast.Stmt
	ast.Inspect(s, func(n ast.Node) bool {
		for _, target := range x.targets(n) {
			if v, whole := x.root(target); v != nil && !global(v) && (whole || x.vars[v] == nil) {
				x.vars[v] = strange
			}
		}
		switch n := n.(type) {
		case *ast.ReturnStmt:
			inner = append(inner, n)
		case *ast.ExprStmt:
			inner = append(inner, n)
		}
		_, closure := n.(*ast.FuncLit)
		return !closure
	})
	result := onward()
	for _, s := range inner {
		if returned := x.stmt(s).value; returned != nil {
			result = outcome{strange.cond, choose(strange.cond, returned, result.value)}
		}
	}
	return result
}
