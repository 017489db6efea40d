// This file has what writes need to know of a guarded table, and of its rows in memory.

package gormauth

import (
	"context"
	"database/sql/driver"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/manifest"
)

// A shape is what writes need to know of a guarded table.
type shape struct {
	// columns are keyed by their names in lower case.
	columns map[string]*schema.Field
	// names has what policies call each column that they know.
	names map[*schema.Field]string
	// relationKeys lead to the related rows, and deleteStamps mark a row as deleted.
	relationKeys, deleteStamps []*schema.Field
	// unique starts with the primary key.
	unique []uniqueKey
	// rereads is whether the entity's relations lead back to its own table, and lookedUp whether a lookup reads that.
	// A write may then change what its own rules read.
	rereads, lookedUp bool
}

// A uniqueKey has the columns that no two rows share, among those that match where if it is set.
type uniqueKey struct {
	columns []string
	where   clause.Expression
}

func (g *guard) newShapes() map[*table]*shape {
	m, shapes := g.az.Manifest(), map[*table]*shape{}
	for _, t := range g.byType {
		s := &shape{columns: map[string]*schema.Field{}, names: map[*schema.Field]string{}, unique: uniqueKeys(t)}
		shapes[t] = s
		for _, name := range t.schema.DBNames {
			f := t.schema.FieldsByDBName[name]
			s.columns[strings.ToLower(name)] = f
			if _, ok := reflect.New(f.IndirectFieldType).Interface().(schema.DeleteClausesInterface); ok {
				s.deleteStamps = append(s.deleteStamps, f)
			}
		}
		for _, field := range t.fields {
			s.names[s.column(field.Column)] = field.Name
		}
		for _, c := range t.entity.Table.Columns {
			if f := s.column(c.Name); f != nil && c.Stamp == "delete" && !slices.Contains(s.deleteStamps, f) {
				s.deleteStamps = append(s.deleteStamps, f)
			}
		}
		for _, r := range t.entity.Table.Relations {
			parts, _ := r.Parts()
			for _, part := range parts {
				if f := s.column(part.Column); f != nil {
					s.relationKeys = append(s.relationKeys, f)
				}
			}
		}
		s.rereads = g.leadsTo(m, t.entity.Table, t, map[string]bool{})
		s.lookedUp = g.lookedUp(m, t)
	}
	return shapes
}

func (g *guard) lookedUp(m *manifest.Manifest, t *table) bool {
	return slices.ContainsFunc(m.Lookups, func(l manifest.Lookup) bool { return l.Called && g.named(l.Table) == t })
}

// leadsTo reports whether the relations that rules read lead from one struct to the table goal.
func (g *guard) leadsTo(m *manifest.Manifest, from manifest.Table, goal *table, seen map[string]bool) bool {
	seen[from.Type] = true
	return slices.ContainsFunc(from.Relations, func(r manifest.Relation) bool {
		if !slices.Contains(from.Reads, r.Go) {
			return false
		}
		next := slices.IndexFunc(m.Tables, func(t manifest.Table) bool { return t.Type == r.Target })
		return g.named(r.Table) == goal || r.JoinTable != "" && g.named(r.JoinTable) == goal ||
			next >= 0 && !seen[r.Target] && g.leadsTo(m, m.Tables[next], goal, seen)
	})
}

func uniqueKeys(t *table) []uniqueKey {
	keys := []uniqueKey{{columns: t.schema.PrimaryFieldDBNames}}
	for _, name := range t.schema.DBNames {
		if t.schema.FieldsByDBName[name].Unique {
			keys = append(keys, uniqueKey{columns: []string{name}})
		}
	}
	for _, index := range t.schema.ParseIndexes() {
		if index.Class != "UNIQUE" {
			continue
		}
		var key uniqueKey
		for _, f := range index.Fields {
			key.columns = append(key.columns, f.DBName)
		}
		if index.Where != "" {
			key.where = clause.Expr{SQL: index.Where}
		}
		keys = append(keys, key)
	}
	return keys
}

// columnKey drops the case, the quotes and the qualifier of a column's name, since some database ignores each.
func columnKey(name string) string { return strings.Trim(tableKey(name), "`\" ") }

func sameName(a, b string) bool { return columnKey(a) == columnKey(b) }

// column returns the field of a name in a statement, or nil.
func (s *shape) column(name string) *schema.Field { return s.columns[columnKey(name)] }

// A row is a pointer to an entity, as the database stored it.
type row = access.Entity

func valueIn(r row, f *schema.Field) any {
	value, _ := f.ValueOf(context.Background(), reflect.ValueOf(r))
	return value
}

func valuesIn(r row, fields []*schema.Field) tuple {
	values := make(tuple, len(fields))
	for i, f := range fields {
		values[i] = valueIn(r, f)
	}
	return values
}

// sameIn reports whether two rows have the same value in each of the fields.
func sameIn(a, b row, fields ...*schema.Field) bool {
	return !slices.ContainsFunc(fields, func(f *schema.Field) bool { return !sameValue(valueIn(a, f), valueIn(b, f)) })
}

func sameValue(a, b any) bool {
	x, plainA := plainText(a)
	y, plainB := plainText(b)
	if plainA && plainB {
		return x == y
	}
	return reflect.DeepEqual(a, b)
}

// nullText is the plainText of NULL. That of any other value starts with an equals sign.
const nullText = "NULL"

// plainText returns a text that equal values share, whatever their Go types. It fails for an SQL expression.
func plainText(v any) (text string, plain bool) {
	switch v.(type) {
	case gorm.Valuer, clause.Expression:
		return "", false
	}
	v, err := driver.DefaultParameterConverter.ConvertValue(v)
	if err != nil {
		return "", false
	}
	switch v := v.(type) {
	case nil:
		return nullText, true
	case int64:
		return "=" + strconv.FormatInt(v, 10), true
	case []byte:
		return "=" + string(v), true
	case time.Time:
		return "=" + v.UTC().Format(time.RFC3339Nano), true
	default:
		return "=" + fmt.Sprint(v), true
	}
}

// A tuple has a value for each column of a key.
type tuple []any

func (t tuple) text() string {
	var all strings.Builder
	for _, v := range t {
		text, plain := plainText(v)
		if !plain {
			text = fmt.Sprintf("?%#v", v)
		}
		all.WriteString(strconv.Itoa(len(text)) + text)
	}
	return all.String()
}

// known reports whether each value is neither NULL nor an SQL expression.
func (t tuple) known() bool {
	return !slices.ContainsFunc(t, func(v any) bool {
		text, plain := plainText(v)
		return !plain || text == nullText
	})
}

// A rowSet has rows of one guarded table, each once, in the order in which they were added.
type rowSet struct {
	table *table
	rows  []row
	byKey map[string]row
}

func newRowSet(t *table, rows ...row) *rowSet {
	s := &rowSet{table: t, byKey: make(map[string]row, len(rows))}
	s.add(rows...)
	return s
}

func (s *rowSet) add(rows ...row) {
	for _, r := range rows {
		if key := s.table.keyOf(r).text(); s.byKey[key] == nil {
			s.rows, s.byKey[key] = append(s.rows, r), r
		}
	}
}

// find returns the set's row with the key of r, or nil.
func (s *rowSet) find(r row) row { return s.byKey[s.table.keyOf(r).text()] }

func (t *table) keyOf(r row) tuple { return valuesIn(r, t.schema.PrimaryFields) }

func (t *table) keysOf(rows []row) []tuple {
	keys := make([]tuple, len(rows))
	for i, r := range rows {
		keys[i] = t.keyOf(r)
	}
	return keys
}

// shareRelations gives one state of a row the related rows that another has loaded.
func (t *table) shareRelations(from, to row) {
	for _, r := range t.entity.Table.Relations {
		source, target := reflect.ValueOf(from), reflect.ValueOf(to)
		for _, name := range strings.Split(r.Go, ".") {
			if source = reflect.Indirect(source); !source.IsValid() {
				break
			}
			if target.Kind() == reflect.Pointer && target.IsNil() {
				target.Set(reflect.New(target.Type().Elem()))
			}
			source, target = source.FieldByName(name), reflect.Indirect(target).FieldByName(name)
		}
		if source.IsValid() {
			target.Set(source)
		}
	}
}
