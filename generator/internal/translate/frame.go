package translate

import (
	"go/token"
	"go/types"
	"slices"
)

const maxDepth = 16

// A frame is one call that is being inlined.
type frame struct {
	depth   int
	vars    map[*types.Var]*value
	results []*types.Var
	// escaped holds the variables that may change out of sight, and written those whose parts may.
	// lent holds those whose elements may, if they are lists.
	escaped, written, lent map[*types.Var]token.Pos
}

func (x *translator) inline(pos token.Pos, fn *types.Func, receiver *value, args []*value) *value {
	caller, decl, sig := x.frame, x.program.Body(fn), fn.Origin().Signature()
	defer func() { x.frame = caller }()
	x.frame = &frame{vars: map[*types.Var]*value{}, escaped: map[*types.Var]token.Pos{}, written: map[*types.Var]token.Pos{}, lent: map[*types.Var]token.Pos{}}
	if caller != nil {
		x.depth = caller.depth + 1
	}
	if x.depth > maxDepth || len(args) != sig.Params().Len() {
		return x.unknown(pos, "the call of "+fn.Name()+", which is recursive or nested too deeply")
	}
	strange := x.survey(decl.Body)
	// A body that is not walked may still change what it is handed.
	pass := func(v *types.Var, arg *value) {
		if arg != nil && (strange == nil || x.may(arg, row, list)) {
			x.bind(v, arg)
		}
	}
	pass(sig.Recv(), receiver)
	for i, arg := range args {
		pass(sig.Params().At(i), arg)
	}
	if strange != nil {
		return strange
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

// bind sets a variable. A nil value is one that is not known.
func (x *translator) bind(v *types.Var, to *value) {
	if v == nil || global(v) {
		return
	}
	if at := max(x.lent[v], x.written[v]); to != nil && to.fresh && at.IsValid() {
		to = x.unknown(at, "the variable "+v.Name())
	} else if to != nil && to.fresh {
		to = &value{kind: list, parts: to.parts, typ: to.typ}
	}
	if at, lent := x.lent[v]; lent && to != nil && x.may(to, list) {
		x.spoil(at, "a use of "+v.Name()+" that may change it")
	}
	if at, written := x.written[v]; written && to != nil && to.kind != unknown && to.kind != null {
		x.spoil(at, "a change to "+v.Name())
	} else if written {
		to = x.unknown(at, "the variable "+v.Name())
	}
	if at, escaped := x.escaped[v]; to == nil || escaped {
		to = x.unknown(max(at, v.Pos()), "the variable "+v.Name())
	}
	x.vars[v] = x.as(v.Pos(), to, v.Type())
}

// may reports whether v is of one of the kinds on some row.
func (x *translator) may(v *value, kinds ...kind) bool {
	return x.exhausted() || slices.Contains(kinds, v.kind) || v.kind == choice && (x.may(v.parts[0], kinds...) || x.may(v.parts[1], kinds...))
}

// as returns v once it is assigned to something of type t. An interface holds a type beside its
// value, so that a nil pointer in one is not nil; the walk follows few values into one.
func (x *translator) as(pos token.Pos, v *value, t types.Type) *value {
	_, generic := t.(*types.TypeParam)
	boxed := !generic && types.IsInterface(t)
	return x.each(v, func(v *value) *value {
		changed := *v
		switch {
		case v.kind == row && !types.IsInterface(t) && v.copied != isStruct(t):
			changed.copied = !v.copied
		case v.kind == null && v.typ == nil && !boxed:
			changed.typ = t
		case !boxed || v.kind == row || v.role != 0 || v.typ == nil || types.IsInterface(v.typ) && !parametric(v.typ):
			return v
		case v.kind == list:
			return x.spoil(pos, "a list in an interface")
		default:
			return x.unknown(pos, "a value in an interface")
		}
		return &changed
	})
}
