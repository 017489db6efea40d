package translate

import (
	"go/constant"
	"go/token"
	"go/types"
	"strconv"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

func mirrored(op token.Token) token.Token {
	return map[token.Token]token.Token{token.EQL: token.EQL, token.LSS: token.GTR, token.LEQ: token.GEQ, token.GTR: token.LSS, token.GEQ: token.LEQ}[op]
}

func operator(op token.Token) model.Code {
	return query(map[token.Token]string{token.EQL: "Eq", token.LSS: "Lt", token.LEQ: "Le", token.GTR: "Gt", token.GEQ: "Ge"}[op])
}

// compare returns the bool for Go's left op right.
func (x *translator) compare(pos token.Pos, op token.Token, left, right *value) *value {
	if op == token.NEQ {
		return boolOf(not(x.cond(x.compare(pos, token.EQL, left, right))))
	}
	return boolOf(x.cond(x.all([]*value{left, right}, func(v []*value) *value {
		// Times are equal to Go only if their zones and clocks are, which no column shows.
		if result := x.comparePair(op, v[0], v[1]); result != nil && !isTime(v[0].typ) {
			return result
		}
		return x.unknown(pos, "a comparison that SQL cannot make")
	})))
}

// comparePair returns nil for what it cannot compare.
func (x *translator) comparePair(op token.Token, a, b *value) *value {
	if a.kind == null || (b.kind == column || b.kind == identity) && a.kind != b.kind {
		op, a, b = mirrored(op), b, a
	}
	switch {
	case b.kind == null && b.typ != nil && a.typ != nil && types.IsInterface(a.typ) != types.IsInterface(b.typ):
		return nil
	case b.kind == null:
		return isNil(a)
	case is(a.typ, types.IsBoolean) && is(b.typ, types.IsBoolean):
		other := x.cond(b)
		return boolOf(when(x.cond(a), other, not(other)))
	case a.kind == identity && b.kind == known && model.Is(b.typ, model.AccessPath, "ID"):
		return leaf(compose("%s.HasID(%s, %s)", columnCode(a.parts[0].field), b.code, numeric(a)), b)
	case a.kind == identity && b.kind == identity && is(a.parts[0].typ, types.IsInteger) && is(b.parts[0].typ, types.IsInteger):
		return x.comparePair(op, a.parts[0], b.parts[0])
	case !sameType(a, b):
		return nil
	case a.kind == fixed && b.kind == fixed:
		return boolOf(truth(constant.Compare(a.constant, op, b.constant)))
	case a.kind == column:
		return x.compareColumn(op, a, b)
	}
	// A struct may stand for its address, as a method's receiver, and may hold what == panics on.
	plain := !types.IsInterface(a.typ) && (!isStruct(a.typ) || isTime(a.typ) || model.Is(a.typ, model.AccessPath, "ID"))
	if first, second := x.spell(a, false), x.spell(b, false); first != nil && second != nil && plain {
		return derive(compose("(%s "+op.String()+" %s)", first, second), types.Typ[types.Bool], a, b)
	}
	return nil
}

// sameType is false where values met as interfaces, and their types count too.
func sameType(a, b *value) bool {
	return a.typ != nil && b.typ != nil && (types.Identical(a.typ, b.typ) || is(a.typ, types.IsUntyped) || is(b.typ, types.IsUntyped))
}

func isNil(v *value) *value {
	switch {
	case v.kind == null:
		return boolOf(truth(true))
	case v.kind == failure || v.kind == list || v.kind == row && len(v.path) == 0 || v.role != 0 && len(v.guards) == 0:
		return boolOf(truth(false))
	case v.role == asker && len(v.guards) == 1 && (model.IsPointer(v.typ) || types.IsInterface(v.typ)):
		// A type assertion that fails gives nil.
		return derive(compose("(!%s)", v.guards[0]), types.Typ[types.Bool])
	case v.kind == nullable && model.IsPointer(v.typ):
		return leaf(compose("%s.IsNull()", columnCode(v.field)))
	case v.kind == known && v.through == nil && zero(v.typ) != nil && zero(v.typ).kind == null:
		return derive(compose("(%s == nil)", v.code), types.Typ[types.Bool], v)
	default:
		return nil
	}
}

func numeric(id *value) model.Code {
	return text(strconv.FormatBool(is(id.parts[0].typ, types.IsInteger)))
}

func (x *translator) compareColumn(op token.Token, a, b *value) *value {
	// A type that converts itself keeps equality, but need not keep order.
	if valuer(a.typ) && op != token.EQL {
		return nil
	}
	if b.kind == column {
		isText := text(strconv.FormatBool(is(a.typ, types.IsString) && !valuer(a.typ)))
		return leaf(compose("%s.CompareColumn(%s, %s, %s)", columnCode(a.field), operator(op), columnCode(b.field), isText))
	}
	if operand := x.operand(b, a); operand != nil {
		return leaf(compose("%s.Compare(%s, %s)", columnCode(a.field), operator(op), operand), b)
	}
	return nil
}

// contains returns the bool for slices.Contains.
func (x *translator) contains(pos token.Pos, haystack, needle *value) *value {
	return x.each(haystack, func(haystack *value) *value {
		switch haystack.kind {
		case unknown:
			return haystack
		case null:
			return boolOf(truth(false))
		case list:
			found := truth(false)
			for _, item := range haystack.parts {
				found = or(found, x.cond(x.compare(pos, token.EQL, needle, item)))
			}
			return boolOf(found)
		}
		return x.all([]*value{needle}, func(v []*value) *value {
			items := x.spell(haystack, false)
			switch item := x.spell(v[0], false); {
			case items == nil || isTime(v[0].typ) || !holds(haystack.typ, v[0].typ):
			case v[0].kind == column:
				return leaf(compose("%s(%s, %s)", query("In"), columnCode(v[0].field), items), haystack)
			case item != nil:
				name := model.Code{{Package: types.NewPackage("slices", "slices"), Text: "Contains"}}
				return derive(compose("%s(%s, %s)", name, items, item), types.Typ[types.Bool], haystack, v[0])
			}
			return x.unknown(pos, "a search that SQL cannot make")
		})
	})
}

func holds(slice, item types.Type) bool {
	elements, ok := slice.Underlying().(*types.Slice)
	return ok && item != nil && types.Identical(elements.Elem(), item) && !types.IsInterface(item)
}
