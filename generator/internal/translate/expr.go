package translate

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

func (x *translator) expr(e ast.Expr) *value {
	if x.exhausted() {
		return x.spoilt
	}
	v := x.evaluate(e)
	// A local is written out at each use, so a chain of them can double at each link.
	return x.each(v, func(v *value) *value {
		if len(v.code)+len(v.guards) > maxSize {
			return x.unknown(e.Pos(), "an expression that is too long")
		}
		return v
	})
}

func (x *translator) evaluate(e ast.Expr) *value {
	switch about := x.program.Info.Types[e]; {
	case about.Value != nil && about.Value.Kind() == constant.Bool:
		return boolOf(truth(constant.BoolVal(about.Value)))
	case about.Value != nil && about.Value.Kind() != constant.Unknown:
		return &value{kind: fixed, constant: about.Value, typ: about.Type}
	case about.IsNil():
		return &value{kind: null}
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return x.expr(e.X)
	case *ast.Ident:
		return x.variable(e)
	case *ast.SelectorExpr:
		if selection := x.program.Info.Selections[e]; selection == nil {
			return x.variable(e.Sel)
		} else if selection.Kind() == types.FieldVal {
			return x.each(x.expr(e.X), func(v *value) *value { return x.member(e.Sel.Pos(), v, selection.Obj()) })
		}
	case *ast.StarExpr:
		return x.each(x.expr(e.X), func(v *value) *value { return x.deref(e.Pos(), v) })
	case *ast.UnaryExpr:
		return x.unary(e)
	case *ast.BinaryExpr:
		return x.binary(e)
	case *ast.CallExpr:
		return x.call(e)
	case *ast.CompositeLit:
		return x.composite(e)
	case *ast.IndexExpr:
		return x.lookup(e)
	case *ast.TypeAssertExpr:
		asserted, _ := x.assert(e)
		return asserted
	}
	return x.strange(e)
}

func (x *translator) strange(e ast.Expr) *value { return x.unknown(e.Pos(), types.ExprString(e)) }

func (x *translator) exprs(list []ast.Expr) []*value {
	values := make([]*value, len(list))
	for i, e := range list {
		values[i] = x.expr(e)
	}
	return values
}

func (x *translator) unary(e *ast.UnaryExpr) *value {
	operand := x.expr(e.X)
	if e.Op == token.NOT {
		return boolOf(not(x.cond(operand)))
	}
	return x.each(operand, func(v *value) *value {
		switch t := x.program.Info.TypeOf(e.X); {
		case e.Op == token.AND && v.kind == row && isStruct(t):
			return x.as(e.Pos(), v, types.NewPointer(t))
		case e.Op == token.SUB && v.kind == known && v.through == nil:
			return derive(compose("(-%s)", v.code), v.typ, v)
		case e.Op == token.AND && v.kind != unknown && isStruct(t):
			// The pointer is not followed, so neither would a change through it be.
			if root, _ := x.root(e.X); root != nil {
				return x.spoil(e.Pos(), "the address of "+types.ExprString(e.X))
			}
		}
		return x.strange(e)
	})
}

func (x *translator) binary(e *ast.BinaryExpr) *value {
	left, right := x.expr(e.X), x.expr(e.Y)
	switch e.Op {
	case token.LAND:
		return boolOf(and(x.cond(left), x.cond(right)))
	case token.LOR:
		return boolOf(or(x.cond(left), x.cond(right)))
	case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
		return x.compare(e.OpPos, e.Op, left, right)
	case token.ADD, token.SUB, token.MUL, token.AND, token.OR:
		return x.all(x.byBundle(left, right), func(v []*value) *value {
			t := x.program.Info.TypeOf(e)
			if v[0].kind == fixed && v[1].kind == fixed && is(t, types.IsString) && len(constant.StringVal(v[0].constant))+len(constant.StringVal(v[1].constant)) <= maxSteps {
				return &value{kind: fixed, constant: constant.BinaryOp(v[0].constant, e.Op, v[1].constant), typ: t}
			}
			// Arithmetic on two constants would not compile where Go's, on variables, wraps round.
			a, b := x.spell(v[0], false), x.spell(v[1], false)
			if a == nil || b == nil || v[0].kind == fixed && v[1].kind == fixed {
				return x.strange(e)
			}
			return derive(compose("(%s "+e.Op.String()+" %s)", a, b), t, v...)
		})
	default:
		return x.strange(e)
	}
}

// byBundle replaces the bundle's column with a choice among the declared bundles, so that what is
// built from it needs no row.
func (x *translator) byBundle(values ...*value) []*value {
	values = slices.Clone(values)
	for i, v := range values {
		values[i] = x.each(v, func(v *value) *value {
			bundles := x.entityType.Entity.Bundles
			if v.kind != column || v.field.Role != model.RoleBundle || len(bundles) == 0 {
				return v
			}
			result := &value{kind: unknown, cond: &model.Cond{Kind: model.Undeclared, Size: 1}}
			for _, name := range slices.Backward(bundles) {
				bundle := &value{kind: fixed, constant: constant.MakeString(name), typ: v.typ}
				result = choose(x.cond(x.compare(x.start, token.EQL, v, bundle)), bundle, result)
			}
			return result
		})
	}
	return values
}

func (x *translator) composite(e *ast.CompositeLit) *value {
	t := x.program.Info.TypeOf(e)
	if t == nil {
		return x.strange(e)
	}
	if slice, isSlice := t.Underlying().(*types.Slice); isSlice && !slices.ContainsFunc(e.Elts, func(e ast.Expr) bool { _, keyed := e.(*ast.KeyValueExpr); return keyed }) {
		return x.listOf(e.Pos(), x.exprs(e.Elts), slice.Elem(), t)
	}
	if v := zero(t); v != nil && v.kind != null && len(e.Elts) == 0 {
		return v
	}
	return x.strange(e)
}

func (x *translator) listOf(pos token.Pos, items []*value, item, t types.Type) *value {
	parts := make([]*value, len(items))
	for i := range items {
		parts[i] = x.as(pos, items[i], item)
	}
	return &value{kind: list, parts: parts, typ: t, fresh: true}
}

// lookup reads a map that needs no row. A slice is left alone, since its index may be out of range.
func (x *translator) lookup(e *ast.IndexExpr) *value {
	return x.all(x.byBundle(x.expr(e.X), x.expr(e.Index)), func(v []*value) *value {
		if v[0].kind != known || v[0].through != nil {
			return x.strange(e)
		}
		table, isMap := v[0].typ.Underlying().(*types.Map)
		if key := x.spell(v[1], false); isMap && key != nil && !types.IsInterface(table.Key()) {
			return derive(compose("%s[%s]", v[0].code, key), table.Elem(), v...)
		}
		return x.strange(e)
	})
}

// assert returns the value of a type assertion on the account or the entity, and whether it succeeds.
func (x *translator) assert(e *ast.TypeAssertExpr) (asserted, ok *value) {
	switch v, t := x.expr(e.X), x.program.Info.TypeOf(e.Type); {
	case t == nil:
	case v.kind == row && len(v.path) == 0 && (v.copied && types.AssignableTo(v.typ, t) || !v.copied && types.AssignableTo(types.NewPointer(v.typ), t)):
		return v, boolOf(truth(true))
	case v.kind == row && len(v.path) == 0 && x.nameable(t) && !types.AssignableTo(v.typ, t):
		return x.strange(e), boolOf(truth(false))
	case v.role == asker && x.nameable(t) && types.AssignableTo(t, x.program.Lookup(model.AccessPath, "Account").Type()):
		succeeded := model.Code{{Account: t, IsAccount: true}}
		return &value{kind: known, role: asker, typ: t, code: model.Code{{Account: t}}, guards: append(slices.Clip(v.guards), succeeded)},
			derive(succeeded, types.Typ[types.Bool], v)
	}
	return x.strange(e), x.strange(e)
}
