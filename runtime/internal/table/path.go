package table

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/internal/jsonfield"
)

// Path leads from a struct to a field, through the structs that hold it. Its methods take a row, which
// is an addressable value of the outermost struct.
type Path []reflect.StructField

func newPath(owner reflect.Type, names string) (Path, error) {
	var path Path
	t := owner
	for name := range strings.SplitSeq(names, ".") {
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		var field reflect.StructField
		if t.Kind() == reflect.Struct {
			field, _ = t.FieldByName(name)
		}
		if len(field.Index) != 1 {
			return nil, fmt.Errorf("%s has no field %s; run accessgen generate", owner, names)
		}
		if !field.IsExported() && field.Type.Kind() != reflect.Struct {
			return nil, fmt.Errorf("the field %s of %s cannot be set; export %s", names, owner, name)
		}
		path, t = append(path, field), field.Type
	}
	return path, nil
}

// Type returns the field's type.
func (p Path) Type() reflect.Type { return p[len(p)-1].Type }

// Find returns the field of a row. The value is not valid if a struct on the way is nil.
func (p Path) Find(row reflect.Value) reflect.Value {
	for i := range p {
		if row = reflect.Indirect(row); !row.IsValid() {
			break
		}
		row = row.Field(p[i].Index[0])
	}
	return row
}

// Make returns the field of a row, first making any struct on the way that is nil.
func (p Path) Make(row reflect.Value) reflect.Value {
	for i := range p {
		row = pointee(row).Field(p[i].Index[0])
	}
	return row
}

// pointee returns what v points to, which it makes if v is nil. It returns any other kind of value as it is.
func pointee(v reflect.Value) reflect.Value {
	if v.Kind() == reflect.Pointer && v.IsNil() {
		v.Set(reflect.New(v.Type().Elem()))
	}
	return reflect.Indirect(v)
}

// Copy gives one row the field of another. Where the other has a nil struct on the way, so does the first.
func (p Path) Copy(to, from reflect.Value) {
	for !p.Find(from).IsValid() {
		p = p[:len(p)-1]
	}
	p.Make(to).Set(p.Find(from))
}

// Same reports whether the field is deeply equal in two rows, or missing from both.
func (p Path) Same(a, b reflect.Value) bool {
	a, b = p.Find(a), p.Find(b)
	if !a.IsValid() || !b.IsValid() {
		return a.IsValid() == b.IsValid()
	}
	return reflect.DeepEqual(a.Interface(), b.Interface())
}

// IsZero reports whether the field of a row is missing, or has its zero value.
func (p Path) IsZero(row reflect.Value) bool {
	v := p.Find(row)
	return !v.IsValid() || v.IsZero()
}

// Hidden reports whether a json tag keeps the field, or a struct on the way, out of JSON.
func (p Path) Hidden() bool { return slices.ContainsFunc(p, jsonfield.Omitted) }

// selector spells the path as Needs does, without the names of embedded structs.
func (p Path) selector() string {
	var names []string
	for i, field := range p {
		if !field.Anonymous || i == len(p)-1 {
			names = append(names, field.Name)
		}
	}
	return strings.Join(names, ".")
}
