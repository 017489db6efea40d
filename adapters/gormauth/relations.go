// This file makes a relation come back zero on the rows where a rule for fields hides it.
//
// A join, and the query of an Association, also test that the owner's row shows the relation. What a preload has
// loaded is cleared afterwards, since rows that show it and rows that hide it may share one related row.

package gormauth

import (
	"cmp"
	"errors"
	"maps"
	"reflect"
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"
	"gorm.io/gorm/utils"

	"github.com/waaseyaa/accessgen/runtime/manifest"
)

// relationsOf returns the relations that are fields of a struct, or of those that it embeds.
func relationsOf(s *schema.Schema) []*schema.Relationship {
	var all []*schema.Relationship
	var add func(*schema.Relationships)
	add = func(rs *schema.Relationships) {
		rs.Mux.RLock()
		defer rs.Mux.RUnlock()
		for r := range maps.Values(rs.Relations) {
			if r.Schema == s && !slices.Contains(all, r) {
				all = append(all, r)
			}
		}
		for _, embedded := range rs.EmbeddedRelations {
			add(embedded)
		}
	}
	add(&s.Relationships)
	return all
}

// relationName returns what policies call a relation of t, which is what encoding/json does, or "" if it has no name.
func (t *table) relationName(r *schema.Relationship) string {
	holder := slices.IndexFunc(t.entity.Fields, func(f manifest.Field) bool {
		return f.Name != "" && strings.HasPrefix(r.Field.BindName()+".", f.Go+".")
	})
	if holder >= 0 {
		return t.entity.Fields[holder].Name
	}
	tag := r.Field.Tag.Get("json")
	if tag == "-" {
		return ""
	}
	name, _, _ := strings.Cut(tag, ",")
	return cmp.Or(name, r.Field.Name)
}

// hidable returns a relation's table and name, or nil if it is sure that no row hides it from the statement.
func (g *guard) hidable(db *gorm.DB, r *schema.Relationship) (*table, string) {
	t := g.named(r.Schema.Table)
	if t == nil || t.entity == nil {
		return nil, ""
	}
	name := t.relationName(r)
	if name == "" {
		return nil, ""
	}
	// A dry run may be a subquery, whose account is not known yet. An error comes again when the hole is filled.
	who := actor{}
	if !db.DryRun {
		who = g.actor(db.Statement.Context)
	}
	if who.unguarded {
		return nil, ""
	}
	if who.account != nil || !t.fieldRules {
		shown, err := t.entity.Shown(own(db.Statement.Context), who.account, name)
		if err == nil && shown.IsAll() && shown.Exact() {
			return nil, ""
		}
	}
	return t, name
}

// A shownTest is a condition, and the test that the owner of its row shows a relation.
type shownTest struct {
	condition clause.Expression
	owner     *hole
	// The owner is the row whose columns in own equal those in other.
	own   []string
	other []clause.Column
}

// Build implements [clause.Expression].
func (t shownTest) Build(b clause.Builder) {
	_, _ = b.WriteString("((")
	t.condition.Build(b)
	_, _ = b.WriteString(") AND EXISTS (SELECT 1 FROM ")
	b.AddVar(b, t.owner)
	before := " WHERE "
	for i, name := range t.own {
		_, _ = b.WriteString(before)
		clause.Eq{Column: clause.Column{Table: ownerAlias, Name: name}, Value: t.other[i]}.Build(b)
		before = " AND "
	}
	_, _ = b.WriteString("))")
}

func cannotHide(r *schema.Relationship, why, remedy string) error {
	return unchecked("a rule may hide %s.%s, and %s; %s", r.Schema.Name, r.Name, why, remedy)
}

// hideJoins returns a query's joins, where each one of a relation matches only for the rows that show it.
// Joins is nil if they cannot be changed.
func (g *guard) hideJoins(stmt *gorm.Statement, joins []clause.Join) ([]clause.Join, error) {
	if stmt.Schema == nil || len(stmt.Joins) == 0 {
		return joins, nil
	}
	joins = slices.Clone(joins)
	// This follows GORM, which joins each path once, under the path's name or under the first alias that it is given.
	aliases := map[string]string{"": clause.CurrentTable}
	for _, join := range stmt.Joins {
		path, relations := "", joinedRelations(stmt.Schema, join.Name)
		for i, r := range relations {
			parent := aliases[path]
			if path = strings.TrimPrefix(utils.NestedRelationName(path, r.Name), "__"); aliases[path] != "" {
				continue
			}
			if aliases[path] = path; i == len(relations)-1 && join.Alias != "" {
				aliases[path] = join.Alias
			}
			t, name := g.hidable(stmt.DB, r)
			if t == nil {
				continue
			}
			test := shownTest{owner: ownerHole(t, name), own: t.schema.PrimaryFieldDBNames}
			if join.Expression != nil || len(test.own) == 0 {
				return joins, cannotHide(r, "it is joined from a subquery or has no primary key",
					"join it by its name alone, on a struct that has one")
			}
			if joins == nil {
				return nil, cannotHide(r, "another plugin writes the FROM clause", "use Preload")
			}
			for _, column := range test.own {
				test.other = append(test.other, clause.Column{Table: parent, Name: column})
			}
			for at := range joins {
				if j := &joins[at]; j.Expression == nil && j.Table.Alias == aliases[path] {
					test.condition = j.ON
					j.ON = clause.Where{Exprs: []clause.Expression{test}}
				}
			}
		}
	}
	return joins, nil
}

// joinedRelations returns the relations along the path that Joins was given, or nil if that is SQL text.
func joinedRelations(s *schema.Schema, path string) (relations []*schema.Relationship) {
	for _, name := range strings.Split(path, ".") {
		r := s.Relationships.Relations[name]
		if r == nil {
			return nil
		}
		relations, s = append(relations, r), r.FieldSchema
	}
	return relations
}

// hideAssociation keeps, of the rows that an Association finds or counts, those whose owner shows the relation.
// GORM does not say which relation that is, so it is known by the condition that GORM wrote for it.
func (g *guard) hideAssociation(db *gorm.DB) (err error) {
	hide := func(where clause.Where) clause.Where {
		for i, e := range where.Exprs {
			if in, ok := e.(clause.IN); ok {
				test, refusal := g.associationTest(db, in, where.Exprs)
				if err = cmp.Or(err, refusal); test != nil {
					where.Exprs = slices.Clone(where.Exprs)
					where.Exprs[i] = test
				}
			}
		}
		return where
	}
	clauses := db.Statement.Clauses
	if where, ok := clauses["WHERE"].Expression.(clause.Where); ok {
		c := clauses["WHERE"]
		c.Expression = hide(where)
		clauses["WHERE"] = c
	}
	if from, ok := clauses["FROM"].Expression.(clause.From); ok {
		from.Joins = slices.Clone(from.Joins)
		for i := range from.Joins {
			from.Joins[i].ON = hide(from.Joins[i].ON)
		}
		c := clauses["FROM"]
		c.Expression = from
		clauses["FROM"] = c
	}
	return err
}

// associationTest returns what is to replace a condition, or nil.
func (g *guard) associationTest(db *gorm.DB, in clause.IN, beside []clause.Expression) (clause.Expression, error) {
	columns, _ := in.Column.([]clause.Column)
	if column, ok := in.Column.(clause.Column); ok {
		columns = []clause.Column{column}
	}
	if len(columns) == 0 {
		return nil, nil
	}
	var fitting []*schema.Relationship
	for _, r := range g.relations[columns[0].Table] {
		if _, other := associationKey(r); slices.Equal(other, columns) && typeFits(r, beside) {
			fitting = append(fitting, r)
		}
	}
	if len(fitting) == 0 || !g.callers.inAssociation() {
		return nil, nil
	}
	for _, r := range fitting {
		t, name := g.hidable(db, r)
		if t == nil {
			continue
		}
		if r.Type == schema.BelongsTo || len(fitting) > 1 {
			return nil, cannotHide(r, "Association does not say whose relation it reads", "use Preload or Joins")
		}
		own, _ := associationKey(r)
		return shownTest{in, ownerHole(t, name), own, columns}, nil
	}
	return nil, nil
}

// associationTable returns the table whose columns an Association compares with its owner's.
func associationTable(r *schema.Relationship) string { return cmp.Or(r.JoinTable, r.FieldSchema).Table }

// associationKey returns the owner's columns of a relation's key, and those that an Association compares with them.
func associationKey(r *schema.Relationship) (own []string, other []clause.Column) {
	for _, ref := range r.References {
		ours, theirs := ref.PrimaryKey, ref.ForeignKey
		if !ref.OwnPrimaryKey {
			if r.JoinTable != nil || ref.PrimaryValue != "" {
				continue
			}
			ours, theirs = theirs, ours
		}
		own = append(own, ours.DBName)
		other = append(other, clause.Column{Table: associationTable(r), Name: theirs.DBName})
	}
	return own, other
}

// typeFits reports whether some conditions test for the type of a relation, if it is polymorphic.
func typeFits(r *schema.Relationship, conditions []clause.Expression) bool {
	return r.Polymorphic == nil || slices.ContainsFunc(conditions, func(e clause.Expression) bool {
		eq, ok := e.(clause.Eq)
		return ok && eq.Value == r.Polymorphic.Value
	})
}

// hidePreloads clears the relations that a query has preloaded, on the rows that hide them.
func (g *guard) hidePreloads(db *gorm.DB) {
	stmt, dest := db.Statement, gorm.Statement{DB: db}
	if len(stmt.Preloads) == 0 || db.DryRun || dest.Parse(stmt.Dest) != nil {
		return // GORM preloads by the type of Dest too.
	}
	var joins []string
	for _, join := range stmt.Joins {
		joins = append(joins, join.Name+".")
	}
	if err := g.hideLoaded(db, dest.Schema, structsIn(stmt.ReflectValue), "", joins); err != nil {
		_ = db.AddError(err)
	}
}

func structsIn(v reflect.Value) (structs []reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return structsIn(v.Elem())
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			structs = append(structs, structsIn(v.Index(i))...)
		}
	case reflect.Struct:
		return []reflect.Value{v}
	default:
	}
	return structs
}

// hideLoaded deals with the rows at a path of joins. Those that were preloaded came from a query of their own.
func (g *guard) hideLoaded(db *gorm.DB, s *schema.Schema, rows []reflect.Value, path string, joins []string) error {
	ctx := db.Statement.Context
	var failure error
	for _, r := range relationsOf(s) {
		var loaded, related []reflect.Value
		inner := path + r.Name + "."
		joined := s.Relationships.Relations[r.Name] == r &&
			slices.ContainsFunc(joins, func(join string) bool { return strings.HasPrefix(join, inner) })
		for _, row := range rows {
			if _, zero := r.Field.ValueOf(ctx, row); zero {
				continue
			}
			if loaded = append(loaded, row); joined {
				related = append(related, structsIn(r.Field.ReflectValueOf(ctx, row))...)
			}
		}
		if len(loaded) == 0 {
			continue
		}
		if joined {
			failure = errors.Join(failure, g.hideLoaded(db, r.FieldSchema, related, inner, joins))
		} else if t, name := g.hidable(db, r); t != nil {
			shown, err := shownOn(db, t, name, r, loaded)
			failure = errors.Join(failure, err)
			for i, row := range loaded {
				if err != nil || !shown[i] {
					r.Field.ReflectValueOf(ctx, row).SetZero()
				}
			}
		}
	}
	return failure
}

// showsClause names the clause by which the guard asks for just the rows that show a relation. It is never written.
const showsClause = "accessgen:shows"

// shownOn asks the database which of some rows show a relation, since they may lack what the rules read.
func shownOn(db *gorm.DB, t *table, name string, r *schema.Relationship, rows []reflect.Value) ([]bool, error) {
	ctx, columns := db.Statement.Context, t.schema.PrimaryFieldDBNames
	keyOf := func(s *schema.Schema, row reflect.Value) (key []any, known bool) {
		for _, column := range columns {
			f := s.FieldsByDBName[column]
			if f == nil {
				return nil, false
			}
			value, zero := f.ValueOf(ctx, row)
			key, known = append(key, value), known || !zero
		}
		return key, known
	}
	keys := make([][]any, len(rows))
	for i, row := range rows {
		var known bool
		if keys[i], known = keyOf(r.Schema, row); !known {
			return nil, cannotHide(r, "it is preloaded on a row without its primary key", "select that too")
		}
	}
	showing := map[string]bool{}
	for some := range slices.Chunk(keys, keysInStatement(columns)) {
		found := reflect.New(reflect.SliceOf(t.entity.Go))
		tx := db.Session(&gorm.Session{NewDB: true, SkipHooks: true}).Unscoped().Select(columns)
		tx.Statement.Clauses[showsClause] = clause.Clause{Name: name}
		column, values := schema.ToQueryValues(clause.CurrentTable, columns, some)
		if err := tx.Where(clause.IN{Column: column, Values: values}).Find(found.Interface()).Error; err != nil {
			return nil, err
		}
		for _, row := range structsIn(found) {
			key, _ := keyOf(t.schema, row)
			showing[tuple(key).text()] = true
		}
	}
	shown := make([]bool, len(rows))
	for i, key := range keys {
		shown[i] = showing[tuple(key).text()]
	}
	return shown, nil
}
