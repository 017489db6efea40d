// This file hands the caller the outcome of a write that has passed.

package gormauth

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/waaseyaa/accessgen/runtime/query"
)

// An outcome is the result of a statement that the guard has run.
type outcome struct{ lastID, affected int64 }

// LastInsertId implements [sql.Result].
func (o outcome) LastInsertId() (int64, error) { return o.lastID, nil }

// RowsAffected implements [sql.Result].
func (o outcome) RowsAffected() (int64, error) { return o.affected, nil }

// A replayPool answers a statement with an outcome, and does not run it.
type replayPool struct {
	gorm.ConnPool
	outcome outcome
}

// ExecContext implements [gorm.ConnPool].
func (p replayPool) ExecContext(context.Context, string, ...any) (sql.Result, error) {
	return p.outcome, nil
}

// returns reports whether the statement has a RETURNING clause that its driver does not drop.
func (w *write) returns() bool {
	_, has := w.stmt.Clauses["RETURNING"]
	return has && slices.Contains(w.stmt.BuildClauses, "RETURNING")
}

// respond returns err if there is one. Otherwise it counts the written rows, and scans them as GORM scans those of a
// RETURNING clause, with zero for what is hidden. They must be loaded for viewing.
func (w *write) respond(err error, rows []row, affected int64) error {
	if err != nil {
		return err
	}
	if result := w.stmt.Result; result != nil {
		result.Result = outcome{affected: affected}
	}
	if setRowsAffected(w.db, affected); !w.returns() {
		return nil
	}
	returned, mode, err := w.returning(rows)
	if err != nil {
		return err
	}
	dest := w.stmt.Dest
	if !slices.Contains(w.stmt.BuildClauses, "VALUES") {
		if !w.stmt.ReflectValue.CanAddr() {
			return nil // There is nowhere to put the rows.
		}
		w.stmt.Dest = w.stmt.ReflectValue.Addr().Interface()
	}
	if maps, ok := dest.([]map[string]any); ok {
		returned.fill(maps)
		return nil
	}
	gorm.Scan(returned, w.db, mode)
	w.stmt.Dest = dest
	setRowsAffected(w.db, w.db.RowsAffected)
	return nil
}

// returning returns what the RETURNING clause gives, and how GORM scans that.
func (w *write) returning(rows []row) (*returnedRows, gorm.ScanMode, error) {
	asked, _ := w.stmt.Clauses["RETURNING"].Expression.(clause.Returning)
	columns, mode := w.table.schema.DBNames, gorm.ScanMode(0)
	if len(asked.Columns) > 1 || len(asked.Columns) == 1 && asked.Columns[0].Name != "*" {
		columns, mode = nil, gorm.ScanUpdate
		for _, c := range asked.Columns {
			columns = append(columns, c.Name)
		}
	}
	if conflict, _ := w.stmt.Clauses["ON CONFLICT"].Expression.(clause.OnConflict); len(conflict.DoUpdates) > 0 {
		mode |= gorm.ScanUpdate
	} else if conflict.DoNothing && w.dialect != query.MySQL { // MariaDB returns a row for each input.
		mode |= gorm.ScanOnConflictDoNothing
	}
	r := &returnedRows{rows: rows, fields: w.fields(w.table, columns), hidden: map[cell]bool{}, at: -1}
	if r.fields == nil {
		return nil, 0, unchecked("it returns something other than columns of %s; read that with a query", w.table.name)
	}
	for i, f := range r.fields {
		if r.columns = append(r.columns, f.DBName); mode&gorm.ScanUpdate != 0 && i < len(asked.Columns) {
			r.columns[i] = cmp.Or(asked.Columns[i].Alias, f.DBName)
		}
		hidden, err := w.hiddenOn(rows, f)
		if err != nil {
			return nil, 0, err
		}
		for _, on := range hidden {
			r.hidden[cell{on, f}] = true
		}
	}
	return r, mode, nil
}

type cell struct {
	row   row
	field *schema.Field
}

// returnedRows are [gorm.Rows] that are already in memory.
type returnedRows struct {
	rows    []row
	columns []string
	fields  []*schema.Field
	hidden  map[cell]bool
	at      int
}

func (r *returnedRows) Columns() ([]string, error)            { return r.columns, nil }
func (*returnedRows) ColumnTypes() ([]*sql.ColumnType, error) { return nil, nil }
func (*returnedRows) Err() error                              { return nil }
func (*returnedRows) Close() error                            { return nil }

func (r *returnedRows) Next() bool {
	r.at++
	return r.at < len(r.rows)
}

// value returns a field of the current row.
func (r *returnedRows) value(f *schema.Field) any {
	from := r.rows[r.at]
	if r.hidden[cell{from, f}] {
		from = reflect.New(reflect.TypeOf(from).Elem()).Interface().(row)
	}
	return valueIn(from, f)
}

func (r *returnedRows) Scan(dest ...any) error {
	for i, f := range r.fields {
		if err := scanValue(dest[i], r.value(f)); err != nil {
			return fmt.Errorf("gormauth: returning %s: %w", f.DBName, err)
		}
	}
	return nil
}

// fill puts each row in a map. GORM itself cannot scan into a slice of maps that it was not given a pointer to.
func (r *returnedRows) fill(into []map[string]any) {
	for len(r.rows) == len(into) && r.Next() {
		for i, f := range r.fields {
			if into[r.at] != nil {
				into[r.at][r.columns[i]] = r.value(f)
			}
		}
	}
}

// scanValue puts a field's value where dest points, as a driver would put its column's.
func scanValue(dest, value any) error {
	if scanner, ok := dest.(sql.Scanner); ok {
		stored, err := driver.DefaultParameterConverter.ConvertValue(value)
		if err != nil {
			return err
		}
		return scanner.Scan(stored)
	}
	to, from := reflect.ValueOf(dest).Elem(), reflect.ValueOf(value)
	for from.Kind() == reflect.Pointer && !from.Type().AssignableTo(to.Type()) {
		from = from.Elem()
	}
	switch {
	case !from.IsValid():
		to.SetZero()
	case from.Type().AssignableTo(to.Type()):
		to.Set(from)
	case to.Kind() == reflect.Pointer:
		to.Set(reflect.New(to.Type().Elem()))
		return scanValue(to.Interface(), value)
	case from.CanConvert(to.Type()) && (to.Kind() == reflect.String) == (from.Kind() == reflect.String):
		to.Set(from.Convert(to.Type()))
	default:
		return fmt.Errorf("a %s does not fit a %s", from.Type(), to.Type())
	}
	return nil
}
