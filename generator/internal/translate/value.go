package translate

import (
	"go/constant"
	"go/types"
	"slices"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// A value is what an expression comes to, for every row at once. It is never changed.
type value struct {
	kind kind
	typ  types.Type

	constant constant.Value
	// code, guards and risky describe a known value. A risky one calls code that was not read.
	code   model.Code
	guards []model.Code
	risky  bool
	role   role
	// through is the type that code has, where that embeds typ under a name that cannot be spelt.
	through types.Type

	field *model.Field
	path  []*types.Var
	// copied is whether a row is held by value, and fresh whether no variable holds a list yet.
	copied, fresh bool

	cond, forbid *model.Cond
	parts        []*value
}

type kind uint8

const (
	unknown  kind = iota // cond says where and why
	fixed                // constant
	known                // code that needs no row
	null                 // nil
	failure              // an error that is not nil
	ambient              // the context
	row                  // the entity, or at path a struct embedded in it
	column               // field's value
	nullable             // field, as a pointer or a sql.Null
	identity             // the access.ID of the column parts[0]
	boolean              // cond
	vote                 // a Result: Forbidden where forbid holds, and elsewhere Allowed where cond does
	list                 // a slice of parts, or several results
	choice               // parts[0] where cond holds, and elsewhere parts[1]
)

// A role tells the two known values that are never nil.
type role uint8

const (
	asker role = iota + 1
	owner
)

func boolOf(c *model.Cond) *value { return &value{kind: boolean, cond: c, typ: types.Typ[types.Bool]} }

func voteOf(allow, forbid *model.Cond) *value { return &value{kind: vote, cond: allow, forbid: forbid} }

// choose returns then where c holds, and otherwise elsewhere. A nil one is for rows that never get here.
func choose(c *model.Cond, then, otherwise *value) *value {
	switch {
	case otherwise == nil || then == otherwise || then != nil && c.Kind == model.True:
		return then
	case then == nil || c.Kind == model.False:
		return otherwise
	case then.kind == boolean && otherwise.kind == boolean:
		return boolOf(when(c, then.cond, otherwise.cond))
	case then.kind != vote || otherwise.kind != vote:
		return &value{kind: choice, cond: c, parts: []*value{then, otherwise}, typ: then.typ}
	}
	forbid := when(c, then.forbid, otherwise.forbid)
	switch {
	case then.forbid.Kind == model.True && !guarded(otherwise.cond):
		return voteOf(otherwise.cond, forbid)
	case otherwise.forbid.Kind == model.True && !guarded(then.cond):
		return voteOf(then.cond, forbid)
	default:
		return voteOf(when(c, then.cond, otherwise.cond), forbid)
	}
}

// guarded reports whether part of c is unknown unless the tests that led to it have passed.
func guarded(c *model.Cond) bool {
	return c.Size <= maxSize && (len(c.Guards) > 0 || slices.ContainsFunc(c.Parts, guarded))
}

// each applies f to every value that v may be.
func (x *translator) each(v *value, f func(*value) *value) *value {
	if x.exhausted() {
		v = x.spoilt
	}
	if v.kind != choice {
		return f(v)
	}
	return choose(v.cond, x.each(v.parts[0], f), x.each(v.parts[1], f))
}

// all applies f to every combination that the values may be, and is unknown where one of them is.
func (x *translator) all(values []*value, f func([]*value) *value) *value {
	var from func(done []*value) *value
	from = func(done []*value) *value {
		if len(done) == len(values) {
			return f(done)
		}
		return x.each(values[len(done)], func(v *value) *value {
			if v.kind == unknown {
				return v
			}
			return from(append(done[:len(done):len(done)], v))
		})
	}
	return from(nil)
}

// cond returns the rows on which a bool is true.
func (x *translator) cond(v *value) *model.Cond {
	return x.each(v, func(v *value) *value {
		switch {
		case v.kind == boolean || v.kind == unknown:
			return boolOf(v.cond)
		case v.kind == fixed && v.constant.Kind() == constant.Bool:
			return boolOf(truth(constant.BoolVal(v.constant)))
		case v.kind == known && !types.Identical(v.typ, types.Typ[types.Bool]):
			return leaf(compose("%s(bool(%s))", query("Bool"), v.code), v)
		case v.kind == known:
			return leaf(compose("%s(%s)", query("Bool"), v.code), v)
		default:
			return boolOf(x.unknown(x.start, "a condition is not understood").cond)
		}
	}).cond
}

// vote returns a Result as a value of the kind vote.
func (x *translator) vote(v *value) *value {
	return x.each(v, func(v *value) *value {
		if v.kind != vote && v.kind != unknown {
			v = x.unknown(x.start, "a result is not made by the access package")
		}
		if v.kind == unknown {
			return voteOf(v.cond, v.cond)
		}
		return v
	})
}

// element returns one of a call's results.
func (x *translator) element(v *value, i int) *value {
	return x.each(v, func(v *value) *value {
		switch {
		case v.kind == list && i < len(v.parts):
			return v.parts[i]
		case v.kind == unknown:
			return v
		default:
			return x.unknown(x.start, "a call's results are not understood")
		}
	})
}

// zero returns the zero value of t, or nil if there is none to give.
func zero(t types.Type) *value {
	if _, generic := t.(*types.TypeParam); generic {
		return nil
	}
	switch u := t.Underlying().(type) {
	case *types.Basic:
		switch {
		case u.Info()&types.IsBoolean != 0:
			return boolOf(truth(false))
		case u.Info()&types.IsString != 0:
			return &value{kind: fixed, constant: constant.MakeString(""), typ: t}
		case u.Info()&(types.IsInteger|types.IsFloat) != 0:
			return &value{kind: fixed, constant: constant.MakeInt64(0), typ: t}
		}
	case *types.Pointer, *types.Slice, *types.Map, *types.Interface:
		return &value{kind: null, typ: t}
	}
	switch {
	case model.Is(t, model.AccessPath, "Result"):
		return voteOf(truth(false), truth(false))
	case isTime(t):
		return &value{kind: known, typ: t, code: compose("(%s{})", model.Code{{Type: types.Unalias(t)}})}
	default:
		return nil
	}
}

func isTime(t types.Type) bool { return t != nil && model.Is(t, "time", "Time") }

func isStruct(t types.Type) bool {
	if t == nil {
		return false
	}
	_, ok := t.Underlying().(*types.Struct)
	return ok
}

// is reports whether t is a basic type with one of the properties.
func is(t types.Type, info types.BasicInfo) bool {
	if t == nil {
		return false
	}
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

// valuer reports whether t decides for itself what its column holds.
func valuer(t types.Type) bool { return model.MethodOf(model.Deref(t), "Value") != nil }
