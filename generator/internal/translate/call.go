package translate

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

func (x *translator) call(e *ast.CallExpr) *value {
	info := x.program.Info
	if info.Types[e.Fun].IsType() && len(e.Args) == 1 {
		return x.each(x.expr(e.Args[0]), func(v *value) *value { return x.convert(e, v, info.TypeOf(e.Fun)) })
	}
	args := x.exprs(e.Args)
	callee := typeutil.Callee(info, e)
	fn, _ := callee.(*types.Func)
	switch _, builtin := callee.(*types.Builtin); {
	case builtin && callee.Name() == "len":
		return x.all(args, func(v []*value) *value {
			if v[0].kind != known {
				return x.strange(e)
			}
			return derive(compose("len(%s)", v[0].code), types.Typ[types.Int], v...)
		})
	case fn == nil || len(args) == 1 && isTuple(info.TypeOf(e.Args[0])):
		return x.strange(e)
	case fn.Signature().Recv() == nil:
		return x.function(e, fn, args)
	}
	selector, _ := ast.Unparen(e.Fun).(*ast.SelectorExpr)
	if selection := info.Selections[selector]; selection == nil || selection.Kind() != types.MethodVal {
		return x.strange(e)
	}
	receiver := x.expr(selector.X)
	args = x.pack(e, fn, args)
	return x.each(receiver, func(receiver *value) *value { return x.callMethod(selector.Sel.Pos(), receiver, fn, args) })
}

func isTuple(t types.Type) bool {
	_, ok := t.(*types.Tuple)
	return ok
}

// pack gathers the last arguments of a variadic call.
func (x *translator) pack(e *ast.CallExpr, fn *types.Func, args []*value) []*value {
	last := fn.Signature().Params().Len() - 1
	if !fn.Signature().Variadic() || e.Ellipsis.IsValid() || len(args) < last {
		return args
	}
	t := fn.Signature().Params().At(last).Type()
	rest := &value{kind: null, typ: t}
	if slice, ok := t.Underlying().(*types.Slice); ok && len(args) > last {
		rest = x.listOf(e.Pos(), args[last:], slice.Elem(), t)
	}
	return append(args[:last:last], rest)
}

func (x *translator) function(e *ast.CallExpr, fn *types.Func, args []*value) *value {
	if result := x.library(e, fn, args); result != nil {
		return result
	}
	if x.program.Body(fn) == nil {
		return x.unknown(e.Pos(), "the call of "+types.ExprString(e.Fun))
	}
	return x.inline(e.Pos(), fn, nil, x.pack(e, fn, args))
}

func (x *translator) callMethod(pos token.Pos, receiver *value, fn *types.Func, args []*value) *value {
	if named := model.Receiver(fn); named != nil && model.Is(named, model.AccessPath, "Result") {
		return x.resultMethod(pos, fn.Name(), x.vote(receiver), args)
	}
	found, holder := x.holder(pos, receiver, fn)
	method, ok := found.(*types.Func)
	strange := x.unknown(pos, "the call of "+fn.Name())
	switch {
	case receiver.kind == unknown || !ok || method.Pkg() == nil:
		if x.program.Body(fn) != nil && slices.ContainsFunc(args, func(v *value) bool { return !v.fresh && x.may(v, row, list) }) {
			// Only to see whether it changes what it is handed.
			x.inline(pos, fn, strange, args)
		}
		return strange
	case receiver.role == asker && slices.Contains([]string{"AccountID", "HasPermission", "RoleIDs", "IsAuthenticated"}, fn.Name()):
		return x.direct(strange, receiver, method, args)
	case receiver.role == owner:
		if supplied := x.supplied(method, args); supplied != nil {
			return supplied
		}
	}
	if !model.IsPointer(method.Signature().Recv().Type()) && (holder.kind == nullable || holder.kind == known && holder.role == 0) && model.IsPointer(holder.typ) {
		holder = x.deref(pos, holder)
	}
	if result := x.libraryMethod(strange, holder, method, args); result != nil {
		return result
	}

	result := strange
	if x.program.Body(method) != nil {
		result = x.inline(pos, method, x.receive(pos, holder, method), args)
	}
	// An account's own method needs no row, so where it cannot be read it can still be called.
	if receiver.role == asker && x.visible(receiver, method) && !x.understood(result) {
		risky := *receiver
		risky.risky = true
		return x.direct(result, &risky, method, args)
	}
	return result
}

// receive returns v as a method's receiver has it, by pointer or by value.
func (x *translator) receive(pos token.Pos, v *value, method *types.Func) *value {
	// The address of a map or a slice is not nil where that is.
	if v.kind == known && model.IsPointer(method.Signature().Recv().Type()) && !model.IsPointer(v.typ) && zero(v.typ) != nil && zero(v.typ).kind == null {
		return x.unknown(pos, "the receiver of "+method.Name())
	}
	return v
}

func (x *translator) understood(v *value) bool {
	if v.cond != nil && (v.cond.Size > maxSize || len(v.cond.Find(model.Unknown, nil)) > 0) || x.exhausted() {
		return false
	}
	return !slices.ContainsFunc(v.parts, func(part *value) bool { return !x.understood(part) })
}

// direct returns the code that calls a method of a known value, or otherwise if an argument needs a row.
func (x *translator) direct(otherwise, receiver *value, method *types.Func, args []*value) *value {
	sig := method.Signature()
	if sig.Results().Len() != 1 || sig.Variadic() {
		return otherwise
	}
	return x.all(x.byBundle(args...), func(args []*value) *value {
		on, codes := x.spell(receiver, true), x.arguments(sig, args)
		if on == nil || codes == nil {
			return otherwise
		}
		if receiver.kind == known {
			receiver = present(receiver)
		}
		return derive(compose("%s.%s(%s)", on, text(method.Name()), codes), sig.Results().At(0).Type(), append(args, receiver)...)
	})
}

// arguments spells a call's arguments, or returns nil if one needs a row.
func (x *translator) arguments(sig *types.Signature, args []*value) model.Code {
	codes := make([]model.Code, len(args))
	for i, arg := range args {
		last := sig.Params().Len() - 1
		typed := sig.Variadic() && i >= last || types.IsInterface(sig.Params().At(min(i, last)).Type())
		if codes[i] = x.spell(arg, typed); codes[i] == nil {
			return nil
		}
	}
	return commas(codes)
}

// supplied returns the policy's own condition for a method, if it has one and the method is asked
// about this account and this row.
func (x *translator) supplied(method *types.Func, args []*value) *value {
	i := slices.IndexFunc(x.policy.Suppliers, func(s model.Supplier) bool { return s.For.Origin() == method.Origin() })
	n := len(args)
	if i < 0 || n < 2 || args[n-2].role != asker || args[n-1].kind != row || len(args[n-1].path) > 0 {
		return nil
	}
	s, account := x.policy.Suppliers[i], args[n-2]
	passed := []model.Code{{{Local: "a"}}}
	if s.Account != nil {
		passed[0] = model.Code{{Account: s.Account}}
	}
	if s.Context {
		passed = slices.Insert(passed, 0, model.Code{{Local: "ctx"}})
	}
	result := boolOf(&model.Cond{
		Kind: model.Asked, Size: 1, Guards: account.guards, Fallible: s.Error,
		Code: compose("%s.%s(%s)", model.Code{{Policy: x.policy}}, text(s.Func.Name()), commas(passed)),
	})
	if method.Signature().Results().Len() == 2 {
		return &value{kind: list, parts: []*value{result, {kind: null}}}
	}
	return result
}
