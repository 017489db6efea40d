package schema

// This file checks the table of each lookup, and that a lookup of one row has only one to find.
//
// A lookup with where= needs its key to be unique only among the rows that pass that method. No database says what
// a partial index covers in terms that can be compared with Go, and MySQL has no such index. So the rows that share a
// key are fetched, and the method itself is asked about each.

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/manifest"
)

// Filter is the where= method of a lookup. Only generated code makes one.
type Filter struct {
	row    reflect.Type
	passes func(row reflect.Value) bool
}

// FilterOf returns the filter for a method of the row T.
func FilterOf[T any](method func(*T) bool) Filter {
	return Filter{reflect.TypeFor[T](), func(row reflect.Value) bool {
		typed, _ := reflect.TypeAssert[*T](row.Addr())
		return method(typed)
	}}
}

func (c *checker) lookup(ctx context.Context, l manifest.Lookup) error {
	own, err := c.structOf(l.Row)
	if err != nil {
		return err
	}
	s := *own
	if s.Name != l.Table {
		// What lists rely on in the struct's own table need not hold in this one.
		s.Unique = l.Unique
	}
	t, err := c.stored(ctx, &s, l.Table)
	if err != nil {
		return err
	}
	label := "the lookup " + l.Func[strings.LastIndex(l.Func, "/")+1:]
	k := uniqueKey{
		of: &s, table: t,
		noIndex:  label + " finds one row, and (" + strings.Join(l.Columns(), ", ") + ") is not a unique key",
		repeated: label + " finds one row, and several have the same key",
	}
	for _, name := range l.Columns() {
		col := c.column(t, name, "the key of "+label)
		if k.columns = append(k.columns, col); col != nil {
			c.exactKey(label, key{t, col})
		}
	}
	if l.Result != "one" || len(k.columns) == 0 || slices.Contains(k.columns, nil) {
		return nil
	}
	if l.Where != "" {
		return c.uniqueWhere(ctx, l, k)
	}
	if c.notUnique[k.String()] {
		return nil // Another lookup has the same key, or a list relies on it.
	}
	// As for a list, an id may be in a table that never had a primary key.
	k.needsIndex = slices.ContainsFunc(s.Columns, func(f manifest.Column) bool {
		return !f.Key && slices.Contains(l.Columns(), f.Name)
	})
	return c.unique(ctx, k)
}

// uniqueWhere checks that no two live rows with one key pass a lookup's where= method.
func (c *checker) uniqueWhere(ctx context.Context, l manifest.Lookup, k uniqueKey) error {
	whole, partly := k.table.keepsApart(k.columns)
	fields := only(k.of.Columns, func(f manifest.Column) bool { return slices.Contains(l.WhereReads, f.Go) })
	isMissing := func(f manifest.Column) bool { return c.column(k.table, f.Name, shortName(k.of)+"."+f.Go) == nil }
	if whole || slices.ContainsFunc(fields, isMissing) {
		return nil
	}
	m := Mismatch{
		k.table.name, k.columns[0].name, k.repeated + " and pass " + l.Where,
		"keep one of each, and add a unique index on the rows that pass",
	}
	where, groups := c.keyed(k)
	filter, isGiven := c.filters[l.Func]
	if !isGiven || slices.ContainsFunc(fields, func(f manifest.Column) bool { return !filter.canFill(f) }) {
		if partly {
			return nil
		}
		m.Problem = k.repeated + ", of which it cannot be told from here how many pass " + l.Where
		m.Remedy = "add a unique index on the rows that pass, or export the method and its struct"
		return c.reportIfAny(ctx, k.table, where+" GROUP BY "+groups+" HAVING COUNT(*) > 1", m)
	}
	// The columns get names of ours, so that none clashes with those of the two counts.
	inner, outer := "", ""
	for i, f := range fields {
		inner, outer = fmt.Sprintf("%s, %s AS c%d", inner, c.dialect.Quote(f.Name), i), fmt.Sprintf("%s, c%d", outer, i)
	}
	found, err := c.twoPass(ctx, filter, fields, "SELECT key_number"+outer+" FROM (SELECT "+
		"DENSE_RANK() OVER (ORDER BY "+groups+") AS key_number, COUNT(*) OVER (PARTITION BY "+groups+") AS key_rows"+
		inner+" FROM "+c.quoted(k.table)+" WHERE "+where+") AS keyed WHERE key_rows > 1 ORDER BY key_number")
	if err != nil {
		return fmt.Errorf("reading the rows of %s: %w", k.table.name, err)
	}
	if found {
		c.report(m)
	}
	return nil
}

// twoPass reports whether two rows of a statement have one number, and both pass a filter. Each row is that number,
// which starts at 1 and never falls, and then the fields.
func (c *checker) twoPass(
	ctx context.Context, filter Filter, fields []manifest.Column, statement string,
) (bool, error) {
	rows, err := c.db.QueryContext(ctx, statement)
	if err != nil {
		return false, err
	}
	defer rows.Close()
	var passed int64
	for rows.Next() {
		// A row that cannot be read may pass. What is wrong with its column is a mismatch of its own.
		number, row, err := filter.scan(rows, fields)
		if err == nil && !filter.passes(row) {
			continue
		}
		if number == passed {
			return true, nil
		}
		passed = number
	}
	return false, rows.Err()
}

// canFill reports whether [Filter.scan] can set a field from its column.
func (f Filter) canFill(c manifest.Column) bool {
	return f.row != nil && !c.NoRead && c.Holds != "unknown" && c.Holds != "array" &&
		fieldAt(reflect.New(f.row).Elem(), c.Go).CanSet()
}

// scan reads a number, and then some fields of a new row. A NULL leaves its field zero.
func (f Filter) scan(rows *sql.Rows, fields []manifest.Column) (number int64, row reflect.Value, err error) {
	row = reflect.New(f.row).Elem()
	targets := []any{&number}
	for _, c := range fields {
		if c.Holds == "json" {
			targets = append(targets, new([]byte))
		} else {
			targets = append(targets, reflect.New(reflect.PointerTo(fieldAt(row, c.Go).Type())).Interface())
		}
	}
	err = rows.Scan(targets...)
	for i := 0; err == nil && i < len(fields); i++ {
		field, value := fieldAt(row, fields[i].Go), reflect.ValueOf(targets[i+1]).Elem()
		switch {
		case value.IsNil():
		case fields[i].Holds != "json":
			field.Set(value.Elem())
		case value.Len() > 0:
			err = json.Unmarshal(value.Bytes(), field.Addr().Interface())
		}
	}
	return number, row, err
}

// fieldAt returns the field at a path of names, and makes each struct on the way that a nil pointer stands for.
// It returns the zero Value if there is no such field.
func fieldAt(v reflect.Value, path string) reflect.Value {
	for name := range strings.SplitSeq(path, ".") {
		if v.Kind() == reflect.Pointer && v.IsNil() && v.CanSet() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
			return reflect.Value{}
		}
		v = v.FieldByName(name)
	}
	return v
}
