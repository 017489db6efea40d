// Package sqltext writes the SQL store's statements, and reads the database's errors. It holds what differs
// between SQLite and PostgreSQL, and knows nothing of entities or policies.
//
// A statement is made of quoted names and rendered conditions. Every value is bound.
package sqltext

import (
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/internal/table"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// Table writes the statements for one table. Each method returns a statement, and then its arguments.
type Table struct {
	dialect query.Dialect
	// quoted is the table's name as a statement has it.
	quoted string
	// selectAll is a SELECT of the columns that are read, as far as its condition.
	selectAll string
	// listOptions render the condition of a list or a count.
	listOptions []query.Option
}

// New returns the Table for a name, which may be "schema.name". Its SELECTs give the columns of read, in order.
func New(dialect query.Dialect, name string, read []string, hasRelations bool) *Table {
	t := &Table{dialect: dialect, quoted: table.Quote(dialect, name)}
	t.selectAll = "SELECT " + t.columnList(read) + " FROM " + t.quoted + " WHERE "
	if hasRelations {
		// A condition on a relation refers to this table, which need not have the name that the manifest gives it.
		t.listOptions = []query.Option{query.Table(name)}
	}
	return t
}

// String returns the table's quoted name.
func (t *Table) String() string { return t.quoted }

func (t *Table) columnList(columns []string) string {
	quoted := make([]string, len(columns))
	for i, column := range columns {
		quoted[i] = t.dialect.Quote(column)
	}
	return strings.Join(quoted, ", ")
}

// Get selects one row. With lock, no other transaction can change that row until this one ends, provided
// that this one began with [Table.BeforeLock].
func (t *Table) Get(row query.Cond, lock bool) (string, []any) {
	where, args := row.SQL(t.dialect)
	if lock && t.dialect == query.Postgres {
		where += " FOR UPDATE"
	}
	return t.selectAll + where, args
}

// BeforeLock returns the first statement of a transaction that will lock a row, or "" if it needs none.
// SQLite has one lock for the whole database, which a transaction takes when it first writes.
func (t *Table) BeforeLock() string {
	if t.dialect == query.SQLite {
		return "DELETE FROM " + t.quoted + " WHERE 0"
	}
	return ""
}

// RunDeferred returns the statement that runs deferred triggers at once, or "" if the database has none.
func (t *Table) RunDeferred() string {
	if t.dialect == query.Postgres {
		return "SET CONSTRAINTS ALL IMMEDIATE"
	}
	return ""
}

// Insert adds a row with a value for each of the columns, and selects its key. Other columns get their defaults.
func (t *Table) Insert(columns []string, values []any, key string) (string, []any) {
	row := " DEFAULT VALUES"
	if len(columns) > 0 {
		marks := make([]string, len(columns))
		for i := range marks {
			marks[i] = t.dialect.Placeholder(i + 1)
		}
		row = " (" + t.columnList(columns) + ") VALUES (" + strings.Join(marks, ", ") + ")"
	}
	return "INSERT INTO " + t.quoted + row + " RETURNING " + t.dialect.Quote(key), values
}

// Update gives a row a value for each of the columns, of which there must be at least one.
func (t *Table) Update(row query.Cond, columns []string, values []any) (string, []any) {
	assignments := make([]string, len(columns))
	for i, column := range columns {
		assignments[i] = t.dialect.Quote(column) + " = " + t.dialect.Placeholder(i+1)
	}
	where, args := row.SQL(t.dialect, query.FirstPlaceholder(len(values)+1))
	return "UPDATE " + t.quoted + " SET " + strings.Join(assignments, ", ") + " WHERE " + where,
		slices.Concat(values, args)
}

// Delete removes a row.
func (t *Table) Delete(row query.Cond) (string, []any) {
	where, args := row.SQL(t.dialect)
	return "DELETE FROM " + t.quoted + " WHERE " + where, args
}
