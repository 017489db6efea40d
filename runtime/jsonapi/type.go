package jsonapi

import (
	"reflect"

	"github.com/waaseyaa/accessgen/runtime/internal/table"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// Type is an entity type together with the handler that guards it. It is safe for concurrent use.
type Type[E any] struct {
	d Description[E]
	storage
	all []*field[E]
	// shown are the fields that are ever written out, and names their names.
	shown []*field[E]
	names []string
	// exposed adds the write-only fields, and stored are those with a column.
	exposed, stored   []*field[E]
	byWire, byColumn  map[string]*field[E]
	id, uuid, bundle  *field[E]
	label             *field[E]
	resourceBeginning string
	// read are the stored fields whose columns a store reads.
	read []*field[E]
	// createTakesEntity is whether the decision on create may depend on more than the account and the bundle.
	createTakesEntity bool
}

// A field is a described [Field], together with what NewType has worked out about it.
type field[E any] struct {
	Field[E]
	// wire is its name in JSON:API.
	wire string
	// wireKey and plainKey are its two names as JSON, each between a comma and a colon.
	wireKey, plainKey string
	// simple is whether it is an attribute that is always written, and by Append alone.
	simple bool

	// stores says how its column is read and written. It is never nil.
	stores *table.Column
	// hasParts is whether it is a struct whose own fields are columns, as GORM's embedded tag makes
	// them, and isPart whether it is such a column.
	hasParts, isPart bool
	// hiddenParts are its parts that JSON leaves out.
	hiddenParts []*field[E]
}

// NewType returns the type that d describes. Only generated code calls it.
func NewType[E any](d Description[E]) *Type[E] {
	t := &Type[E]{d: d, byWire: map[string]*field[E]{}, byColumn: map[string]*field[E]{}}
	t.resourceBeginning = `{"type":` + quote(d.ID)
	t.storage = newStorage(d.Manifest, d.ID, d.Needs, reflect.TypeFor[E]())
	t.createTakesEntity = createTakesEntity(d.Manifest, d.ID)
	t.all = t.fields()
	for _, f := range t.all {
		switch {
		case f.Role == RoleID:
			t.id, f.wire = f, "id"
		case f.Name == "id" || f.Name == "type":
			f.wire = d.ID + "_" + f.Name
		}
		switch f.Role {
		case RoleUUID:
			t.uuid = f
		case RoleBundle:
			t.bundle = f
		case RoleLabel:
			t.label = f
		}
		f.wireKey, f.plainKey = ","+quote(f.wire)+":", ","+quote(f.Name)+":"
		alwaysWritten := f.Absent == nil && !f.OmitEmpty && !f.OmitZero
		writtenByAppend := f.Append != nil && f.Null == nil && !f.Quoted
		f.simple = f != t.id && alwaysWritten && writtenByAppend
		if f.Column != "" {
			t.stored, t.byColumn[f.Column] = append(t.stored, f), f
		}
		if f.Column != "" && !f.stores.NoRead {
			t.read = append(t.read, f)
		}
		if f.Name != "" || f == t.id {
			t.exposed, t.byWire[f.wire] = append(t.exposed, f), f
		}
		if f.Name != "" && !f.WriteOnly {
			t.shown, t.names = append(t.shown, f), append(t.names, f.Name)
		}
	}
	return t
}

// isIdentifier reports whether the field is the entity's id or its uuid, which a client never sets.
func (f *field[E]) isIdentifier() bool { return f.Role == RoleID || f.Role == RoleUUID }

func (f *field[E]) column() query.Column {
	return query.Column{Name: f.Column, Nullable: f.Nullable || f.Role != RoleID && f.stores.NullAsZero}
}

// blankWithRelations returns a blank entity for the rules on fields, with blank relations for them to read.
func (t *Type[E]) blankWithRelations() *E {
	e := new(E)
	for _, f := range t.all {
		f.Pointer(e)
	}
	for _, path := range t.needs {
		t.table.Empty(reflected(e))
		if steps, err := t.table.Resolve(path); err == nil {
			table.Blank(reflected(e), steps)
		}
	}
	return e
}

// blank returns an entity with no values, but with its embedded structs, so that policies can read it.
func (t *Type[E]) blank() *E {
	e := new(E)
	for _, f := range t.all {
		if !f.isPart {
			f.Pointer(e)
		}
	}
	return e
}
