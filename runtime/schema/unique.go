package schema

// This file checks that keys are unique. An index of the database settles that. Where there is none and there may be
// a good reason for that, as in a view, the rows are searched instead.

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/manifest"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// An index is a unique index or a primary key of the database.
type index struct {
	// columns has an empty name for each part that is an expression.
	columns []string
	// partial is whether it covers only some rows.
	partial bool
}

// indexesOf reads records that each hold one column of a unique index, under the names given.
func indexesOf(records []record, indexName, columnName string) []index {
	var indexes []index
	at := map[string]int{}
	for _, r := range records {
		i, seen := at[r[indexName]]
		if !seen {
			i, at[r[indexName]] = len(indexes), len(indexes)
			indexes = append(indexes, index{partial: r.is("partial")})
		}
		indexes[i].columns = append(indexes[i].columns, r[columnName])
	}
	return indexes
}

// keepsApart reports whether an index makes the columns unique together in all rows, and whether one does in some.
// An index on fewer of them does so too.
func (t *table) keepsApart(key []*column) (whole, partly bool) {
	isOutside := func(name string) bool {
		return !slices.ContainsFunc(key, func(c *column) bool { return c.name == name })
	}
	for _, i := range t.indexes {
		if !slices.ContainsFunc(i.columns, isOutside) {
			whole, partly = whole || !i.partial, true
		}
	}
	return whole, partly
}

// A uniqueKey is some columns of a table in which no two live rows may be alike.
type uniqueKey struct {
	// of is the struct that the table holds.
	of      *manifest.Table
	table   *table
	columns []*column
	// needsIndex is whether it is a mismatch to have no index, where one could be made.
	needsIndex bool
	// among narrows the rows that are searched. It is empty or starts with AND, and args are its arguments.
	among string
	args  []any
	// noIndex and repeated are the problems to report.
	noIndex, repeated string
}

// String returns the table and the columns, whatever their order.
func (k uniqueKey) String() string {
	var names []string
	for _, col := range k.columns {
		names = append(names, col.name)
	}
	return fmt.Sprintf("%q %q", k.table.name, slices.Sorted(slices.Values(names)))
}

func (c *checker) unique(ctx context.Context, k uniqueKey) error {
	whole, partly := k.table.keepsApart(k.columns)
	if whole {
		return nil
	}
	live, before := c.andLive(k.of, k.table), len(c.found)
	defer func() { c.notUnique[k.String()] = c.notUnique[k.String()] || len(c.found) > before }()
	// A view has no index, and one that leaves out some rows may be enough. There the rows are searched.
	if k.needsIndex && live == "" && !k.table.view && !partly {
		c.report(Mismatch{k.table.name, k.columns[0].name, k.noIndex, "add a unique index"})
		return nil
	}
	where, groups := c.keyed(k)
	m := Mismatch{k.table.name, k.columns[0].name, k.repeated, "keep one of each, and add a unique index"}
	return c.reportIfAny(ctx, k.table, where+" GROUP BY "+groups+" HAVING COUNT(*) > 1", m, k.args...)
}

// keyed returns the condition on the rows among which a key is unique, and the terms that tell its values apart.
func (c *checker) keyed(k uniqueKey) (where, terms string) {
	var notNull, groups []string
	for _, col := range k.columns {
		name := c.dialect.Quote(col.name)
		notNull, groups = append(notNull, name+" IS NOT NULL"), append(groups, name)
		if c.dialect == query.MySQL && col.family == texts {
			// Two keys that differ only in case are one to the usual collations, but two to Go and to a list.
			groups = append(groups, "CAST("+name+" AS BINARY)")
		}
	}
	return strings.Join(notNull, " AND ") + c.andLive(k.of, k.table) + k.among, strings.Join(groups, ", ")
}

// oneRow checks that no two live rows of t have one key of a to-one relation.
func (c *checker) oneRow(
	ctx context.Context, label string, r manifest.Relation, target *manifest.Table, t *table, key []*column,
	needsIndex bool,
) error {
	k := uniqueKey{
		of: target, table: t, columns: key, needsIndex: needsIndex,
		noIndex:  label + " holds one row, and this key is not unique",
		repeated: label + " holds one row, and several have the same key",
	}
	if r.Composite == nil && key[0].family == integers {
		// A key of 0 is not set.
		k.among = " AND " + c.dialect.Quote(key[0].name) + " <> 0"
	}
	if r.TypeColumn != "" {
		// An owner of another type may well have many rows.
		isOurs, args := query.In(query.Column{Name: r.TypeColumn}, []string{r.TypeValue}).SQL(c.dialect)
		k.among, k.args = k.among+" AND "+isOurs, args
	}
	return c.unique(ctx, k)
}

// reliedOn checks a unique key that a list relies on. One that our own tag declares needs an index. An ORM makes
// the indexes of its own tags, and a plain struct's id may be in a table that never had a primary key.
func (c *checker) reliedOn(ctx context.Context, s *manifest.Table, t *table, names []string) error {
	k := uniqueKey{of: s, table: t}
	for _, name := range names {
		k.columns = append(k.columns, c.column(t, name, "a unique index of "+shortName(s)))
	}
	if k.columns == nil || slices.Contains(k.columns, nil) {
		return nil
	}
	k.needsIndex = s.ORM == "" &&
		slices.ContainsFunc(s.Columns, func(f manifest.Column) bool { return !f.Key && slices.Contains(names, f.Name) })
	relies := "a list relies on the unique index of " + shortName(s) + " on (" + strings.Join(names, ", ") + "), and "
	k.noIndex, k.repeated = relies+"there is none", relies+"several rows are alike in it"
	return c.unique(ctx, k)
}

// andLive returns what to add to a condition to leave out the soft-deleted rows of t, which holds s.
func (c *checker) andLive(s *manifest.Table, t *table) (terms string) {
	for _, f := range s.Columns {
		switch {
		case f.Stamp != "delete" || c.column(t, f.Name, shortName(s)+"."+f.Go) == nil:
		case f.NullOrZeroIsLive && f.StampUnit != "":
			terms += " AND COALESCE(" + c.dialect.Quote(f.Name) + ", 0) = 0"
		case f.NullOrZeroIsLive:
			terms += " AND (" + c.dialect.Quote(f.Name) + " IS NULL OR " + c.dialect.Quote(f.Name) + " < '0001-01-02')"
		case f.StampUnit == "":
			terms += " AND " + c.dialect.Quote(f.Name) + " IS NULL"
		default:
			terms += " AND " + c.dialect.Quote(f.Name) + " = 0"
		}
	}
	return terms
}
