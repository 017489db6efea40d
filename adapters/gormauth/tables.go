// This file lists the tables that the guard cares about, and checks that GORM and the manifest agree on them.

package gormauth

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	bridge "github.com/waaseyaa/accessgen/runtime/guard"
	"github.com/waaseyaa/accessgen/runtime/manifest"
)

// A table is a marked entity's, an entity's many2many table, or another that rules read.
type table struct {
	// name may follow a schema's.
	name string
	// entity is nil unless the table is guarded. Then schema is GORM's of that entity.
	entity *bridge.Entity
	schema *schema.Schema
	// fields has one for each column that policies can be asked about.
	fields []namedColumn
	// fieldRules is whether a generated policy has a FieldAccess hook for the entity.
	fieldRules bool
	// owners has the relations of entities whose many2many table this is.
	owners []owner
	// ruleRead is whether a rule reads it, through a relation or a lookup.
	ruleRead bool
	// columns is set when a query first needs it.
	columns atomic.Pointer[[]string]
}

// A namedColumn is a column, and what policies call the field that holds it.
type namedColumn struct{ Name, Column string }

// namedColumns goes by GORM's columns, since one field may hold several: those of a struct that is tagged embedded.
func namedColumns(e *bridge.Entity, s *schema.Schema) (named []namedColumn) {
	for _, column := range s.DBNames {
		path := s.FieldsByDBName[column].BindName() + "."
		at := slices.IndexFunc(e.Fields, func(f manifest.Field) bool {
			return f.Name != "" && (strings.EqualFold(f.Column, column) || strings.HasPrefix(path, f.Go+"."))
		})
		if at >= 0 {
			named = append(named, namedColumn{e.Fields[at].Name, column})
		}
	}
	return named
}

// An owner is an entity's table, and its many2many relation.
type owner struct {
	table    *table
	relation manifest.Relation
	// field is what policies call the relation. It may be empty.
	field string
}

type tables struct {
	// byName is keyed by [tableKey], and byType by an entity's struct type.
	byName map[string]*table
	byType map[reflect.Type]*table
	// relations has the relations of entities, by their [associationTable].
	relations map[string][]*schema.Relationship
}

// tableKey drops a name's schema and case. Which schema a bare name means, and whether case matters, depend on the
// connection, so every name that may mean a table is taken to.
func tableKey(name string) string { return strings.ToLower(name[strings.LastIndexByte(name, '.')+1:]) }

// named returns the table of an unquoted name, or nil if the guard leaves it alone.
func (ts tables) named(name string) *table { return ts.byName[tableKey(name)] }

func (ts tables) add(name string) *table {
	if ts.named(name) == nil {
		ts.byName[tableKey(name)] = &table{name: name}
	}
	return ts.named(name)
}

func newTables(db *gorm.DB, m *manifest.Manifest, entities []bridge.Entity) (tables, error) {
	ts := tables{map[string]*table{}, map[reflect.Type]*table{}, map[string][]*schema.Relationship{}}
	var problems []error
	for i := range entities {
		problems = append(problems, ts.addEntity(db, m, &entities[i]))
	}
	if err := errors.Join(problems...); err != nil {
		return ts, err
	}
	for _, e := range entities {
		t, names := ts.byType[e.Go], map[string]string{}
		for _, r := range relationsOf(t.schema) {
			ts.relations[associationTable(r)] = append(ts.relations[associationTable(r)], r)
			names[r.Field.BindName()] = t.relationName(r)
		}
		for _, r := range e.Table.Relations {
			if r.JoinTable != "" {
				join := ts.add(r.JoinTable)
				join.owners = append(join.owners, owner{t, r, names[r.Go]})
			}
		}
	}
	for _, t := range m.Tables {
		for _, r := range t.Relations {
			if !slices.Contains(t.Reads, r.Go) {
				continue
			}
			ts.add(r.Table).ruleRead = true
			if r.JoinTable != "" {
				ts.add(r.JoinTable).ruleRead = true
			}
		}
	}
	for _, l := range m.Lookups {
		if l.Called {
			ts.add(l.Table).ruleRead = true
		}
	}
	return ts, nil
}

func (ts tables) addEntity(db *gorm.DB, m *manifest.Manifest, e *bridge.Entity) error {
	stmt := gorm.Statement{DB: db}
	if err := stmt.Parse(reflect.New(e.Go).Interface()); err != nil {
		return fmt.Errorf("GORM cannot store %s: %w", e.Go, err)
	}
	if err := agree(m, e.Table, stmt.Schema, map[*schema.Schema]bool{}); err != nil {
		return err
	}
	if stmt.Schema.Table != e.Table.Name {
		return disagreement("the table of "+e.Go.String(), stmt.Schema.Table, e.Table.Name)
	}
	t := ts.add(e.Table.Name)
	if t.entity != nil {
		return fmt.Errorf("the entities %s and %s both have a table named %s; mark only one of them",
			t.entity.ID, e.ID, tableKey(t.name))
	}
	t.entity, t.schema, ts.byType[e.Go] = e, stmt.Schema, t
	t.fields = namedColumns(e, stmt.Schema)
	t.fieldRules = slices.ContainsFunc(m.Policies, func(p manifest.Policy) bool {
		applies := slices.Contains(p.EntityTypes, e.ID) || slices.Contains(p.EntityTypes, "*")
		return applies && slices.Contains(p.Hooks, "FieldAccess")
	})
	return nil
}

// agree compares the columns and relations of a struct, and of those that rules reach from it.
func agree(m *manifest.Manifest, t manifest.Table, s *schema.Schema, seen map[*schema.Schema]bool) error {
	if seen[s] {
		return nil
	}
	seen[s] = true
	for _, c := range t.Columns {
		if f := s.FieldsByBindName[c.Go]; f != nil && f.DBName != "" && f.DBName != c.Name {
			return disagreement("the column of "+s.Name+"."+c.Go, f.DBName, c.Name)
		}
	}
	for _, r := range t.Relations {
		theirs := s.Relationships.Relations[r.Go[strings.LastIndexByte(r.Go, '.')+1:]]
		if theirs == nil {
			continue
		}
		if theirs.JoinTable != nil && theirs.JoinTable.Table != r.JoinTable {
			return disagreement("the join table of "+s.Name+"."+r.Go, theirs.JoinTable.Table, r.JoinTable)
		}
		target := slices.IndexFunc(m.Tables, func(t manifest.Table) bool { return t.Type == r.Target })
		if target < 0 || !slices.Contains(t.Reads, r.Go) {
			continue
		}
		if theirs.FieldSchema.Table != r.Table {
			return disagreement("the table of "+s.Name+"."+r.Go, theirs.FieldSchema.Table, r.Table)
		}
		if err := agree(m, m.Tables[target], theirs.FieldSchema, seen); err != nil {
			return err
		}
	}
	return nil
}

func disagreement(what, gorms, ours string) error {
	return fmt.Errorf("%s is %q to GORM and %q in the manifest; name it in the source, with a TableName method or "+
		"a gorm tag, put orm=gorm on the entity's directive, and run accessgen generate", what, gorms, ours)
}
