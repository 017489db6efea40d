// Package table reads and writes Go structs as the manifest's tables describe them, and loads their
// relations. It works by reflection, since the struct that a relation leads to has no generated code.
package table

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/waaseyaa/accessgen/runtime/internal/predicate"
	"github.com/waaseyaa/accessgen/runtime/manifest"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// Table is how one struct type is stored. Its relations may form cycles.
type Table struct {
	Type      reflect.Type
	Columns   []*Column
	Relations []*Relation

	// name is what the manifest calls the struct.
	name, orm string
}

// Column is a stored field.
type Column struct {
	manifest.Column
	Path Path
}

// Relation is a field that holds rows of another table.
type Relation struct {
	manifest.Relation
	Path Path
	To   *Table
	// Key holds the fields of the row that the relation is joined by, and TargetKey those of a related row.
	// Either is nil if no field holds it.
	Key, TargetKey Key
}

// New returns the table of a Go type, which the manifest calls name. It fails if the two disagree.
func New(tables []manifest.Table, name string, goType reflect.Type) (*Table, error) {
	return builder{tables, map[reflect.Type]*Table{}}.table(name, goType)
}

type builder struct {
	described []manifest.Table
	built     map[reflect.Type]*Table
}

func (b builder) table(name string, goType reflect.Type) (*Table, error) {
	if t := b.built[goType]; t != nil {
		return t, nil
	}
	i := slices.IndexFunc(b.described, func(t manifest.Table) bool { return t.Type == name })
	if i < 0 {
		return nil, fmt.Errorf("the manifest has no table for %s; run accessgen generate", name)
	}
	t := &Table{Type: goType, name: name, orm: b.described[i].ORM}
	b.built[goType] = t
	for _, c := range b.described[i].Columns {
		path, err := newPath(goType, c.Go)
		if err != nil {
			return nil, err
		}
		t.Columns = append(t.Columns, &Column{c, path})
	}
	for _, r := range b.described[i].Relations {
		path, err := newPath(goType, r.Go)
		if err != nil {
			return nil, err
		}
		to, err := b.table(r.Target, rowType(path.Type()))
		if err != nil {
			return nil, err
		}
		key, targetKey := keysOf(r, t, to)
		t.Relations = append(t.Relations, &Relation{r, path, to, key, targetKey})
	}
	return t, nil
}

// rowType returns the struct type inside a relation's pointers and slice.
func rowType(t reflect.Type) reflect.Type {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	return t
}

// Column returns the column of a name, or nil.
func (t *Table) Column(name string) *Column {
	if i := slices.IndexFunc(t.Columns, func(c *Column) bool { return c.Name == name }); i >= 0 {
		return t.Columns[i]
	}
	return nil
}

// CheckColumns returns an error if one of the columns is stored in a way that this package cannot follow.
func (t *Table) CheckColumns() error {
	for _, c := range t.Columns {
		if c.Holds == "unknown" {
			return fmt.Errorf("a tag of %s.%s changes how it is stored, in a way that accessgen does not follow; "+
				"drop the tag, with Scan and Value methods on the field's type if it needs them, "+
				"or read its rows with code of your own, such as a jsonapi.Store",
				t.Type, c.Go)
		}
	}
	return nil
}

// Quote returns a table's name, which may be "schema.name", for a statement.
func Quote(d query.Dialect, name string) string { return predicate.Dialect(d).QuoteTable(name) }
