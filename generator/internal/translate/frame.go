package translate

import (
	"go/ast"
	"go/token"
	"go/types"
)

const maxDepth = 16

// A frame is one call that is being inlined.
type frame struct {
	depth   int
	vars    map[*types.Var]*value
	results []*types.Var
	// escaped holds the variables that may change out of sight, and written those whose parts may.
	escaped, written map[*types.Var]token.Pos
}

func (x *translator) inline(pos token.Pos, fn *types.Func, receiver *value, args []*value) *value {
	caller, decl, sig := x.frame, x.program.Body(fn), fn.Origin().Signature()
	defer func() { x.frame = caller }()
	x.frame = &frame{vars: map[*types.Var]*value{}, escaped: map[*types.Var]token.Pos{}, written: map[*types.Var]token.Pos{}}
	if caller != nil {
		x.depth = caller.depth + 1
	}
	if x.depth > maxDepth || len(args) != sig.Params().Len() {
		return x.unknown(pos, "the call of "+fn.Name()+", which is recursive or nested too deeply")
	}
	if strange := x.survey(decl.Body); strange != nil {
		return strange
	}
	if receiver != nil {
		x.bind(sig.Recv(), receiver)
	}
	for i, arg := range args {
		x.bind(sig.Params().At(i), arg)
	}
	for result := range sig.Results().Variables() {
		x.results = append(x.results, result)
		x.bind(result, zero(result.Type()))
	}
	if returned := x.block(decl.Body.List).value; returned != nil {
		return returned
	}
	return x.unknown(pos, "the call of "+fn.Name())
}

// survey notes which variables the walk cannot follow. It returns an unknown if that is true of
// the whole function.
func (x *translator) survey(body *ast.BlockStmt) (strange *value) {
	ast.PreorderStack(body, nil, func(n ast.Node, stack []ast.Node) bool {
		inClosure := false
		for _, outer := range stack {
			_, closure := outer.(*ast.FuncLit)
			inClosure = inClosure || closure
		}
		for _, target := range x.targets(n) {
			_, assignment := n.(ast.Stmt)
			if v, whole := x.root(target); v != nil && !whole {
				x.written[v] = target.Pos()
			} else if v != nil && (inClosure || !assignment) {
				x.escaped[v] = target.Pos()
			}
		}
		switch n := n.(type) {
		case *ast.DeferStmt:
			strange = x.unknown(n.Pos(), "a defer statement")
		case *ast.BranchStmt:
			if n.Tok == token.GOTO {
				strange = x.unknown(n.Pos(), "a goto statement")
			}
		}
		return true
	})
	return strange
}

// targets returns what a node assigns to, or takes the address of.
func (x *translator) targets(n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	case *ast.RangeStmt:
		return []ast.Expr{n.Key, n.Value}
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			return []ast.Expr{n.X}
		}
	case *ast.SelectorExpr:
		// A method with a pointer receiver takes its operand's address.
		if s := x.program.Info.Selections[n]; s != nil && s.Kind() == types.MethodVal {
			fn, _ := s.Obj().(*types.Func)
			_, byPointer := fn.Signature().Recv().Type().(*types.Pointer)
			if _, isPointer := s.Recv().Underlying().(*types.Pointer); byPointer && !isPointer && x.program.Body(fn) == nil {
				if _, plain := ast.Unparen(n.X).(*ast.Ident); plain {
					return []ast.Expr{n.X}
				}
			}
		}
	}
	return nil
}

// root returns the variable that e is, or is a part of.
func (x *translator) root(e ast.Expr) (v *types.Var, whole bool) {
	switch e := e.(type) {
	case *ast.Ident:
		v, _ = x.program.Info.ObjectOf(e).(*types.Var)
		return v, true
	case *ast.ParenExpr:
		return x.root(e.X)
	case *ast.SelectorExpr:
		v, _ = x.root(e.X)
	case *ast.IndexExpr:
		v, _ = x.root(e.X)
	case *ast.StarExpr:
		v, _ = x.root(e.X)
	case *ast.TypeAssertExpr:
		v, _ = x.root(e.X)
	}
	return v, false
}

// bind sets a variable. A nil value is one that is not known.
func (x *translator) bind(v *types.Var, to *value) {
	if v == nil {
		return
	}
	if at, escaped := x.escaped[v]; to == nil || escaped && to.kind != row && to.role == 0 {
		to = x.unknown(max(at, v.Pos()), "the variable "+v.Name())
	}
	if at, written := x.written[v]; written && to.kind != unknown && to.kind != null {
		x.spoil(at, "a change to "+v.Name())
	} else if written {
		to = x.unknown(at, "the variable "+v.Name())
	}
	x.vars[v] = to
}
