package translate

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// member returns a field of v. It is looked up again in v's own type, since the source may know v
// only by an interface or a type parameter.
func (x *translator) member(pos token.Pos, v *value, field types.Object) *value {
	if v.kind == unknown {
		return v
	}
	found, v := x.holder(pos, v, field)
	if variable, ok := found.(*types.Var); ok {
		return x.step(pos, v, variable)
	}
	return x.unknown(pos, "the field "+field.Name())
}

// holder finds a field or method of v, and returns it with the embedded value that it belongs to.
func (x *translator) holder(pos token.Pos, v *value, wanted types.Object) (types.Object, *value) {
	if v.typ == nil {
		return nil, v
	}
	t := v.typ
	found, indices, _ := types.LookupFieldOrMethod(t, true, wanted.Pkg(), wanted.Name())
	for _, i := range indices[:max(len(indices)-1, 0)] {
		fields, _ := model.Deref(t).Underlying().(*types.Struct)
		t, v = fields.Field(i).Type(), x.step(pos, v, fields.Field(i))
	}
	return found, v
}

// step returns a field that v's own struct declares.
func (x *translator) step(pos token.Pos, v *value, field *types.Var) *value {
	switch v.kind {
	case unknown:
		return v
	case row:
		return x.rowField(pos, append(slices.Clip(v.path), field))
	case known:
		return x.knownField(pos, v, field)
	case nullable:
		if model.IsPointer(v.typ) {
			break
		}
		absent := leaf(compose("%s.IsNull()", columnCode(v.field))).cond
		if field.Name() == "Valid" {
			return boolOf(not(absent))
		}
		if blank := zero(field.Type()); blank != nil && blank.kind != null {
			return choose(absent, blank, columnOf(v.field, field.Type()))
		}
	}
	return x.unknown(pos, "the field "+field.Name())
}

func (x *translator) rowField(pos token.Pos, path []*types.Var) *value {
	last := path[len(path)-1]
	i := slices.IndexFunc(x.entityType.Entity.Fields, func(f *model.Field) bool { return slices.Equal(f.Path, path) })
	if _, isStruct := model.Deref(last.Type()).Underlying().(*types.Struct); i < 0 && isStruct && last.Embedded() {
		return &value{kind: row, typ: model.Deref(last.Type()), path: path}
	}
	if i < 0 || x.entityType.Entity.Fields[i].Column == "" {
		return x.unknown(pos, "the field "+last.Name()+", which has no column")
	}
	f, t := x.entityType.Entity.Fields[i], last.Type()
	_, isArray := model.Deref(t).Underlying().(*types.Array)
	switch scalar := model.Deref(t); {
	case f.Document || model.MethodOf(model.Deref(t), "Scan") != nil && !valuer(t):
	case f.Nullable && x.nullShaped(t):
		return &value{kind: nullable, field: f, typ: t}
	case !isTime(scalar) && !isArray && !is(scalar, types.IsBoolean|types.IsOrdered), is(scalar, types.IsBoolean) && valuer(scalar):
	case model.IsPointer(t):
		return &value{kind: nullable, field: f, typ: t}
	default:
		return columnOf(f, t)
	}
	return x.unknown(pos, "the field "+last.Name()+", whose type SQL cannot compare")
}

// nullShaped accepts sql.NullString and the drivers' types that are modelled on it. One of the
// application's own may store something other than its first field.
func (x *translator) nullShaped(t types.Type) bool {
	fields, ok := t.Underlying().(*types.Struct)
	return ok && valuer(t) && x.program.Body(model.MethodOf(model.Deref(t), "Value")) == nil && fields.NumFields() == 2 && fields.Field(1).Name() == "Valid" && !valuer(fields.Field(0).Type())
}

func columnOf(f *model.Field, t types.Type) *value {
	if is(t, types.IsBoolean) {
		v := leaf(compose("%s.Compare(%s, true)", columnCode(f), query("Eq")))
		v.typ = t
		return v
	}
	return &value{kind: column, field: f, typ: t}
}

// visible reports whether generated code can select a field or method of a known value.
func (x *translator) visible(v *value, member types.Object) bool {
	if v.through != nil {
		if promoted, _, _ := types.LookupFieldOrMethod(v.through, true, member.Pkg(), member.Name()); promoted != member {
			return false
		}
	}
	return member.Exported() || member.Pkg().Path() == x.out
}

// present returns v with the guard that it is not nil, if it could be.
func present(v *value) *value {
	if v.role != 0 || v.through != nil || !model.IsPointer(v.typ) && !types.IsInterface(v.typ) {
		return v
	}
	guarded := *v
	guarded.guards = append(slices.Clip(v.guards), compose("%s != nil", v.code))
	return &guarded
}

func (x *translator) knownField(pos token.Pos, v *value, field *types.Var) *value {
	v = present(v)
	var next *value
	switch {
	case x.visible(v, field):
		next = derive(compose("%s.%s", v.code, text(field.Name())), field.Type(), v)
	case field.Embedded() && !model.IsPointer(field.Type()) && !types.IsInterface(field.Type()):
		next = derive(v.code, field.Type(), v)
		if next.through = v.through; next.through == nil {
			next.through = v.typ
		}
	default:
		return x.unknown(pos, "the field "+field.Name()+", which is unexported")
	}
	if v.role == owner && field.Embedded() && !model.IsPointer(field.Type()) && !types.IsInterface(field.Type()) {
		next.role = owner
	}
	return next
}

// deref returns *v. For a NULL column Go would panic, so any answer will do.
func (x *translator) deref(pos token.Pos, v *value) *value {
	switch {
	case v.kind == unknown:
		return v
	case v.kind == row:
		return x.as(pos, v, v.typ)
	case v.kind == nullable && model.IsPointer(v.typ):
		return columnOf(v.field, model.Deref(v.typ))
	case v.kind == known && v.through == nil && model.IsPointer(v.typ):
		return derive(compose("(*%s)", v.code), model.Deref(v.typ), present(v))
	default:
		return x.unknown(pos, "a pointer that is not a field of the entity or the account")
	}
}
