package translate

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// survey notes which variables the walk cannot follow. It returns an unknown if that is true of
// the whole function.
func (x *translator) survey(body *ast.BlockStmt) (strange *value) {
	ast.PreorderStack(body, nil, func(n ast.Node, stack []ast.Node) bool {
		for _, target := range x.targets(n) {
			_, assignment := n.(ast.Stmt)
			switch v, whole := x.root(target); {
			case v == nil:
			case global(v):
				if assignment && x.reach(v.Pkg(), v.Name()) {
					x.spoil(target.Pos(), "a change to "+v.Name())
				}
			case !assignment && x.followed(n, target, stack):
			case !whole:
				x.written[v] = target.Pos()
			case !assignment || slices.ContainsFunc(stack, isClosure):
				x.escaped[v] = target.Pos()
			}
		}
		switch n := n.(type) {
		case *ast.Ident:
			if v, ok := x.program.Info.Uses[n].(*types.Var); ok && !x.keeps(n, stack) {
				x.lent[v] = n.Pos()
			}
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

func global(v *types.Var) bool { return v.Pkg() != nil && v.Parent() == v.Pkg().Scope() }

func isClosure(n ast.Node) bool {
	_, ok := n.(*ast.FuncLit)
	return ok
}

// unwalked reports whether the walk passes over what is in n.
func unwalked(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.FuncLit, *ast.ForStmt, *ast.RangeStmt, *ast.TypeSwitchStmt, *ast.SelectStmt, *ast.GoStmt, *ast.DeferStmt,
		*ast.LabeledStmt, *ast.SendStmt, *ast.SliceExpr, *ast.KeyValueExpr:
		return true
	case *ast.SwitchStmt:
		return jumps(n.Body)
	case *ast.AssignStmt:
		return n.Tok != token.DEFINE && n.Tok != token.ASSIGN
	default:
		return false
	}
}

// inlined reports whether the innermost node of stack is a call whose body the walk will read.
func (x *translator) inlined(stack []ast.Node) bool {
	call, ok := stack[len(stack)-1].(*ast.CallExpr)
	if !ok || slices.ContainsFunc(stack, unwalked) {
		return false
	}
	fn, ok := typeutil.Callee(x.program.Info, call).(*types.Func)
	return ok && x.program.Body(fn) != nil
}

// followed reports whether n takes the address of a struct just to hand it to code that is read.
func (x *translator) followed(n ast.Node, target ast.Expr, stack []ast.Node) bool {
	t := x.program.Info.TypeOf(target)
	if !isStruct(t) || isTime(t) || model.Is(t, model.AccessPath, "Result") || !x.inlined(stack) {
		return false
	}
	call, _ := stack[len(stack)-1].(*ast.CallExpr)
	_, isMethod := n.(*ast.SelectorExpr)
	return !isMethod || call.Fun == n
}

// keeps reports whether, if id is a slice, this use of it lets nothing unseen change its elements.
func (x *translator) keeps(id *ast.Ident, stack []ast.Node) bool {
	switch parent := stack[len(stack)-1].(type) {
	case *ast.RangeStmt, *ast.IndexExpr, *ast.BinaryExpr:
		return true
	case *ast.ReturnStmt, *ast.ValueSpec:
		return !slices.ContainsFunc(stack, unwalked)
	case *ast.AssignStmt:
		local := func(e ast.Expr) bool { v, whole := x.root(e); return whole && (v == nil || !global(v)) }
		return slices.Contains(parent.Lhs, ast.Expr(id)) ||
			!slices.ContainsFunc(stack, unwalked) && !slices.ContainsFunc(parent.Lhs, func(e ast.Expr) bool { return !local(e) })
	case *ast.SelectorExpr:
		return x.inlined(stack[:len(stack)-1])
	case *ast.CallExpr:
		callee := typeutil.Callee(x.program.Info, parent)
		readers := []string{"len", "slices.Contains", "slices.ContainsFunc", "slices.Index", "slices.Clone", "strings.Join"}
		return callee != nil && slices.Contains(readers, qualified(callee)) || x.inlined(stack)
	default:
		return false
	}
}

func qualified(o types.Object) string {
	if o.Pkg() == nil {
		return o.Name()
	}
	return o.Pkg().Path() + "." + o.Name()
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
			if _, isPointer := s.Recv().Underlying().(*types.Pointer); byPointer && !isPointer && !types.IsInterface(s.Recv()) {
				if _, plain := ast.Unparen(n.X).(*ast.Ident); plain || !isStruct(s.Recv()) && x.program.Body(fn) == nil || isTime(s.Recv()) {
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
