package jsonapi

import "reflect"

// clone copies e and all that its exported fields lead to.
func clone[E any](e *E) *E {
	copied := *e
	detach(reflect.ValueOf(&copied).Elem())
	return &copied
}

func detach(v reflect.Value) {
	own := func(part reflect.Value) reflect.Value {
		copied := reflect.New(part.Type()).Elem()
		copied.Set(part)
		detach(copied)
		return copied
	}
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for i := range v.NumField() {
			detach(v.Field(i))
		}
	case !v.CanSet() || v.IsZero():
	case kind == reflect.Pointer:
		v.Set(own(v.Elem()).Addr())
	case kind == reflect.Interface:
		v.Set(own(v.Elem()))
	case kind == reflect.Slice || kind == reflect.Array:
		if kind == reflect.Slice {
			v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		}
		for i := range v.Len() {
			detach(v.Index(i))
		}
	case kind == reflect.Map:
		copied := reflect.MakeMapWithSize(v.Type(), v.Len())
		for key, value := range v.Seq2() {
			copied.SetMapIndex(key, own(value))
		}
		v.Set(copied)
	}
}
