package translate

import (
	"go/ast"
	"go/constant"
	"go/types"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// convert returns T(v). A column converts only where no value would change.
func (x *translator) convert(e *ast.CallExpr, v *value, to types.Type) *value {
	converted := *v
	converted.typ = to
	switch {
	case v.kind == null && !types.IsInterface(to):
		return &converted
	case v.kind == null:
		return x.as(e.Pos(), v, to)
	case v.kind == unknown || v.typ != nil && types.Identical(v.typ, to) || types.IsInterface(to) && (v.kind == row || v.role == asker):
		return v
	case v.kind == boolean && is(to, types.IsBoolean), v.kind == fixed && x.lossless(v.typ, to) && !huge(v.constant):
		return &converted
	case v.kind == column && x.lossless(v.typ, to) && !valuer(v.typ) && !valuer(to):
		return &converted
	case v.kind == known && is(v.typ, types.IsOrdered|types.IsBoolean) && is(to, types.IsOrdered|types.IsBoolean) && x.nameable(to):
		return derive(compose("%s(%s)", model.Code{{Type: to}}, v.code), to, v)
	default:
		return x.strange(e)
	}
}

// huge reports whether c is an integer that no int64 holds.
func huge(c constant.Value) bool {
	return c.Kind() == constant.Int && constant.BitLen(c) > 63
}

func (x *translator) lossless(from, to types.Type) bool {
	if !is(from, types.IsInteger) || !is(to, types.IsInteger) {
		return is(from, types.IsOrdered) && types.Identical(from.Underlying(), to.Underlying())
	}
	// A column's integers are signed and of 64 bits, so an int64 holds whatever one can.
	wider, unsigned := x.program.Sizes.Sizeof(to)-x.program.Sizes.Sizeof(from), is(from, types.IsUnsigned)
	if is(to, types.IsUnsigned) {
		return unsigned && wider >= 0
	}
	return wider > 0 || wider == 0 && (!unsigned || x.program.Sizes.Sizeof(to) == 8)
}
