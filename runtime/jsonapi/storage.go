package jsonapi

import (
	"reflect"
	"slices"

	"github.com/waaseyaa/accessgen/runtime/internal/table"
	"github.com/waaseyaa/accessgen/runtime/manifest"
)

// storage is what the manifest says of how a type is stored. It is zero for a description with no manifest.
type storage struct {
	table *table.Table
	// needs has the paths that any operation needs, each after its prefixes, and needed the relations
	// that they start with.
	needs  []string
	needed []*table.Relation
	// err is why the manifest does not fit the Go type.
	err error
}

func newStorage(m *manifest.Manifest, id string, needs []string, goType reflect.Type) (s storage) {
	if m == nil {
		return s
	}
	i := slices.IndexFunc(m.Entities, func(e manifest.Entity) bool { return e.ID == id })
	if i < 0 || len(m.Tables) == 0 {
		return s
	}
	if s.table, s.err = table.New(m.Tables, m.Entities[i].Type, goType); s.err != nil {
		return s
	}
	s.needs = needs
	for _, path := range s.needs {
		// A path that does not resolve matters only to the SQL store, which refuses it.
		if steps, err := s.table.Resolve(path); err == nil && !slices.Contains(s.needed, steps[0]) {
			s.needed = append(s.needed, steps[0])
		}
	}
	return s
}

func (s storage) relations() []*table.Relation {
	if s.table == nil {
		return nil
	}
	return s.table.Relations
}

func reflected[E any](e *E) reflect.Value { return reflect.ValueOf(e).Elem() }

// fields returns the described fields, each with its column. It adds one with no name for any other
// column of the table.
func (t *Type[E]) fields() []*field[E] {
	var fields []*field[E]
	for _, described := range t.d.Fields {
		f := &field[E]{Field: described, wire: described.Name, stores: &table.Column{}}
		for _, r := range t.relations() {
			// Writing a relation would show what the related rows' own policies hide.
			if f.depthIn(r.Path) > 0 {
				f.Name, f.Column = "", ""
			}
		}
		if f.Document {
			f.stores.Holds = "json"
		}
		fields = append(fields, f)
	}
	if t.table == nil {
		return fields
	}
	for _, c := range t.table.Columns {
		i := slices.IndexFunc(fields, func(f *field[E]) bool { return f.Column == c.Name })
		if i < 0 {
			pointer := func(e *E) any { return c.Path.Make(reflected(e)).Addr().Interface() }
			i, fields = len(fields), append(fields, &field[E]{Field: Field[E]{Column: c.Name, Pointer: pointer}})
		}
		fields[i].follow(*c)
		for _, holder := range fields {
			if depth := holder.depthIn(c.Path); depth > 0 && depth < len(c.Path) {
				holder.addPart(fields[i], c.Path[depth:].Hidden())
			}
		}
	}
	return fields
}

// depthIn returns the number of steps of a path that lead to the field, or 0 if the path does not meet it.
func (f *field[E]) depthIn(path table.Path) int {
	e := new(E)
	for n := range path {
		if v := path[:n+1].Make(reflected(e)); v.CanInterface() && v.Addr().Interface() == f.Pointer(e) {
			return n + 1
		}
	}
	return 0
}

// addPart records that a column is inside the field, and whether the field's JSON leaves it out.
func (f *field[E]) addPart(part *field[E], hidden bool) {
	part.isPart, f.hasParts = true, true
	part.Absent = func(e *E) bool { return !part.stores.Path.Find(reflected(e)).IsValid() }
	if hidden {
		f.hiddenParts = append(f.hiddenParts, part)
	}
}

// follow makes the field obey its column.
func (f *field[E]) follow(c table.Column) {
	if f.Document && c.Holds != "array" {
		c.Holds = "json"
	}
	f.stores, f.Document = &c, c.IsDocument(c.Path.Type())
	f.Generated = f.Generated || c.NoInsert && c.NoUpdate
	f.ReadOnly = f.ReadOnly || f.Generated || c.Stamp != ""
	f.WriteOnly = f.WriteOnly || c.NoRead
}

// inserts and updates report whether a store writes the field's column in a new row, and in a stored one.
func (f *field[E]) inserts() bool { return !f.Generated && !f.stores.NoInsert }
func (f *field[E]) updates() bool { return !f.Generated && !f.stores.NoUpdate }

// copy gives one entity the field of another, without copying what that leads to.
func (f *field[E]) copy(to, from *E) {
	if f.isPart {
		f.stores.Path.Copy(reflected(to), reflected(from))
	} else {
		f.valueOf(to).Set(f.valueOf(from))
	}
}

func (f *field[E]) deepEqual(a, b *E) bool {
	if f.isPart {
		return f.stores.Path.Same(reflected(a), reflected(b))
	}
	return reflect.DeepEqual(f.Pointer(a), f.Pointer(b))
}

func (f *field[E]) isZero(e *E) bool { return f.isPart && f.Absent(e) || f.valueOf(e).IsZero() }

func (f *field[E]) setZero(e *E) {
	if !f.isZero(e) {
		f.valueOf(e).SetZero()
	}
}
