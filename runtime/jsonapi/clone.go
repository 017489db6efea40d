package jsonapi

import "reflect"

// clone copies e and all that its exported fields lead to.
func clone[E any](e *E) *E {
	copies{}.detach(reflect.ValueOf(&e).Elem())
	return e
}

// copies holds the copy of each pointer, slice and map met so far, so that a cycle ends: a child
// may point back to its parent through a field that JSON does not see.
type copies map[reference]reflect.Value

type reference struct {
	typ     reflect.Type
	address uintptr
	length  int
}

func (c copies) own(part reflect.Value) reflect.Value {
	copied := reflect.New(part.Type()).Elem()
	copied.Set(part)
	c.detach(copied)
	return copied
}

func (c copies) detach(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			c.detach(v.Field(i))
		}
	case !v.CanSet() || v.IsZero():
	case kind == reflect.Interface:
		v.Set(c.own(v.Elem()))
	case kind == reflect.Array:
		c.detachElements(v)
	case kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map:
		v.Set(c.of(v))
	}
}

func (c copies) detachElements(v reflect.Value) {
	for i := range v.Len() {
		c.detach(v.Index(i))
	}
}

// of returns the copy of a pointer, slice or map that is not nil.
func (c copies) of(v reflect.Value) reflect.Value {
	at := reference{typ: v.Type(), address: v.Pointer()}
	if v.Kind() == reflect.Slice {
		at.length = v.Len()
	}
	switch _, met := c[at]; {
	case met:
	case v.Kind() == reflect.Pointer:
		c[at] = reflect.New(v.Type().Elem())
		c[at].Elem().Set(v.Elem())
		c.detach(c[at].Elem())
	case v.Kind() == reflect.Slice:
		c[at] = reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v)
		c.detachElements(c[at])
	default:
		c[at] = reflect.MakeMapWithSize(v.Type(), v.Len())
		for key, value := range v.Seq2() {
			c[at].SetMapIndex(key, c.own(value))
		}
	}
	return c[at]
}
