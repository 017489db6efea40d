package table

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Resolve returns the relations that a path of Needs goes through, such as "Repo.Owner".
func (t *Table) Resolve(path string) ([]*Relation, error) {
	var steps []*Relation
	for rest := path + "."; rest != ""; t = steps[len(steps)-1].To {
		var found *Relation
		for _, r := range t.Relations {
			// Of two fields with one name, a selector means the shallower.
			if strings.HasPrefix(rest, r.Path.selector()+".") && (found == nil || len(r.Path) < len(found.Path)) {
				found = r
			}
		}
		if found == nil {
			return nil, fmt.Errorf("the policies read %s, whose rows accessgen cannot tell; "+
				"see what accessgen list says of the relation, or load it with code of your own", path)
		}
		steps, rest = append(steps, found), rest[len(found.Path.selector())+1:]
	}
	return steps, nil
}

// Name returns the relation's name in a path of Needs.
func (r *Relation) Name() string { return r.Path.selector() }

// IsParent reports whether the row's own key names the related row.
func (r *Relation) IsParent() bool { return r.Kind == "belongsto" }

func (r *Relation) toMany() bool { return r.Kind == "hasmany" || r.Kind == "manytomany" }

func (r *Relation) byPointer() bool { return r.Path.Type().Kind() == reflect.Pointer }

// sliceOf returns some rows as the slice that a to-many relation holds. It is never nil.
func (r *Relation) sliceOf(rows []reflect.Value) reflect.Value {
	t := r.Path.Type()
	if r.byPointer() {
		t = t.Elem()
	}
	slice := reflect.MakeSlice(t, len(rows), len(rows))
	for i, row := range rows {
		if t.Elem().Kind() == reflect.Pointer {
			row = row.Addr()
		}
		slice.Index(i).Set(row)
	}
	return slice
}

// setSlice sets a to-many relation. If the field is a pointer, it leaves alone what that pointed to.
func (r *Relation) setSlice(row, slice reflect.Value) {
	field := r.Path.Make(row)
	field.SetZero()
	pointee(field).Set(slice)
}

// setNone says that a row has no related rows. A slice is then empty and not nil, which marks it as loaded.
func (r *Relation) setNone(row reflect.Value) {
	if r.toMany() {
		r.setSlice(row, r.sliceOf(nil))
	} else if !r.Path.IsZero(row) {
		r.Path.Find(row).SetZero()
	}
}

// Missing reports whether the relation is a parent that a row does not hold.
func (r *Relation) Missing(row reflect.Value) bool { return r.IsParent() && r.Path.IsZero(row) }

// Dangles reports whether a row lacks a parent though its key is set.
func (r *Relation) Dangles(row reflect.Value) bool {
	return r.Missing(row) && r.Key != nil && r.namesParent(row)
}

// namesParent reports whether a row's key is set, by the rule that a decision has: no column is NULL, and one
// that is not shared with other relations is not zero.
func (r *Relation) namesParent(row reflect.Value) bool {
	parts, _ := r.Parts()
	values := r.Key.of(row)
	for i, value := range values {
		if !parts[i].Shared && !value.unset() {
			return !values.hasNull()
		}
	}
	return false
}

// mayBeNew reports whether a row lacks some of the key that its children would refer to, as it does until
// the database has given it an id. The first column of a composite key is the one that is not a tenant's.
func (r *Relation) mayBeNew(row reflect.Value) bool {
	if r.JoinTable != "" {
		return r.Key == nil || slices.ContainsFunc(r.Key.of(row), part.unset)
	}
	return r.Key == nil || r.Key.of(row)[0].unset()
}

// Stale reports whether a row holds a parent other than the one that its key names.
func (r *Relation) Stale(row reflect.Value) bool {
	if !r.IsParent() || r.Missing(row) || r.Key == nil || r.TargetKey == nil {
		return false
	}
	return r.Key.of(row).text() != r.TargetKey.of(reflect.Indirect(r.Path.Find(row))).text()
}

// SameKey reports whether two rows have one value in the relation's key.
func (r *Relation) SameKey(a, b reflect.Value) bool {
	return r.Key.of(a).text() == r.Key.of(b).text()
}

// Empty gives a row that is not stored an empty slice for each nil one among its relations.
func (t *Table) Empty(row reflect.Value) {
	for _, r := range t.Relations {
		if r.toMany() && r.Path.IsZero(row) && r.mayBeNew(row) {
			r.setNone(row)
		}
	}
}

// Blank gives a zero row a zero parent at each of the steps, as far as their keys cannot be NULL, so
// that a policy can read them.
func Blank(row reflect.Value, steps []*Relation) {
	for _, r := range steps {
		if !r.IsParent() || r.Key == nil || r.Key.isNullable() {
			return
		}
		row = pointee(r.Path.Make(row))
		r.To.Empty(row)
	}
}
