// This file builds and runs the statements of a write.

package gormauth

import (
	"database/sql"
	"errors"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/runtime/query"
)

// newStatement returns an empty statement on the write's table, in its transaction and with its account.
func (w *write) newStatement() *gorm.Statement {
	s := w.db.Session(&gorm.Session{NewDB: true, Initialized: true}).Statement
	s.Table, s.TableExpr, s.Schema = w.stmt.Table, w.stmt.TableExpr, w.stmt.Schema
	if s.Schema == nil {
		s.Schema = w.table.schema
	}
	return s
}

// dryRun has one of GORM's callbacks complete the statement's clauses, and build those that are named.
func dryRun(db *gorm.DB, next step, build ...string) {
	config, clauses := db.Config, db.Statement.BuildClauses
	defer func() { db.Config, db.Statement.BuildClauses = config, clauses }()
	dry := *config
	dry.DryRun = true
	db.Config, db.Statement.BuildClauses = &dry, build
	next(db)
}

// checkClauses refuses a clause by which the statement would reach other rows than those that the guard picks.
func (w *write) checkClauses() error {
	if w.table.entity != nil && len(w.table.schema.PrimaryFields) == 0 {
		return unchecked("the rows of %s cannot be told apart; give it a primary key", w.table.name)
	}
	for _, name := range w.stmt.BuildClauses {
		c, plain := w.stmt.Clauses[name], false
		switch e := c.Expression.(type) {
		case nil, clause.Where, clause.Set, clause.Values, clause.OnConflict, clause.Returning:
			plain = true
		case clause.Limit, clause.OrderBy:
			plain = true
		case clause.Insert:
			plain = e.Table == clause.Table{} && (e.Modifier == "" || ignoresConflicts(w.stmt))
		case clause.Update:
			plain = e == clause.Update{}
		case clause.Delete:
			plain = e == clause.Delete{}
		case clause.From:
			plain = len(e.Tables)+len(e.Joins) == 0
		}
		if !plain || c.Builder != nil {
			return unchecked("it writes %s with its own %s clause; drop that, or use access.AsSystem",
				w.table.name, name)
		}
		// Hints and comments go here.
		if _, err := w.userText(c.BeforeExpression, c.AfterNameExpression, c.AfterExpression); err != nil {
			return err
		}
	}
	return nil
}

func ignoresConflicts(stmt *gorm.Statement) bool {
	insert, _ := stmt.Clauses["INSERT"].Expression.(clause.Insert)
	return strings.EqualFold(insert.Modifier, "IGNORE") || strings.EqualFold(insert.Modifier, "OR IGNORE")
}

// A writing is an expression that a function writes.
type writing func(clause.Builder)

// Build implements [clause.Expression].
func (write writing) Build(b clause.Builder) { write(b) }

// sequence returns the expression of some parts in turn. A string is SQL, and anything else an argument.
func sequence(parts ...any) clause.Expression {
	return writing(func(b clause.Builder) {
		for _, part := range parts {
			switch part := part.(type) {
			case nil:
			case string:
				_, _ = b.WriteString(part)
			case clause.Expression:
				part.Build(b) // AddVar would put the clause's name before a Where.
			default:
				b.AddVar(b, part)
			}
		}
	})
}

// argument returns the expression for a value that GORM was given.
func argument(value any) clause.Expression {
	return writing(func(b clause.Builder) { b.AddVar(b, value) })
}

func ownColumn(name string) clause.Column {
	return clause.Column{Table: clause.CurrentTable, Name: name}
}

// among returns the test that the columns hold one of the tuples.
func among(columns []string, tuples []tuple) clause.Expression {
	return writing(func(b clause.Builder) {
		if len(tuples) == 0 {
			_, _ = b.WriteString("1 = 0")
			return
		}
		list := func(n int, parentheses bool, item func(int)) {
			if parentheses {
				_ = b.WriteByte('(')
			}
			for i := range n {
				if i > 0 {
					_ = b.WriteByte(',')
				}
				item(i)
			}
			if parentheses {
				_ = b.WriteByte(')')
			}
		}
		list(len(columns), len(columns) > 1, func(i int) { b.WriteQuoted(ownColumn(columns[i])) })
		_, _ = b.WriteString(" IN ")
		list(len(tuples), true, func(i int) {
			list(len(columns), len(columns) > 1, func(j int) {
				// The numbers of a long list are written out, since a statement may have only so many arguments.
				switch v := reflect.ValueOf(tuples[i][j]); {
				case len(tuples) > 16 && v.CanInt() && v.NumMethod() == 0:
					_, _ = b.WriteString(strconv.FormatInt(v.Int(), 10))
				case len(tuples) > 16 && v.CanUint() && v.NumMethod() == 0:
					_, _ = b.WriteString(strconv.FormatUint(v.Uint(), 10))
				default:
					b.AddVar(b, tuples[i][j])
				}
			})
		})
	})
}

// amongRows returns the test for some rows of the write's table.
func (w *write) amongRows(rows []row) clause.Expression {
	return among(w.table.schema.PrimaryFieldDBNames, w.table.keysOf(rows))
}

// keysInStatement is how many keys of some columns go in one statement. PostgreSQL nests the tests of a composite key.
func keysInStatement(columns []string) int {
	if len(columns) > 1 {
		return 500
	}
	return 10000
}

// andCond returns the rest of a WHERE clause: a list's condition on the write's table.
func (w *write) andCond(cond query.Cond) clause.Expression {
	return writing(func(b clause.Builder) {
		s := b.(*gorm.Statement)
		// What is written so far is finished first, since the condition's text would not pass as a caller's.
		if s.Error = w.fill(s); s.Error == nil {
			first := query.FirstPlaceholder(len(s.Vars) + 1)
			text, args := cond.SQL(w.dialect, query.Table(s.Table), first, query.FewRows())
			s.SQL.WriteString(" AND " + text)
			s.Vars = append(s.Vars, args...)
		}
	})
}

// trace logs a statement of the guard's as GORM logs its own.
func (w *write) trace(s *gorm.Statement, began time.Time, rows int64, err error) {
	w.db.Logger.Trace(w.stmt.Context, began, func() (string, int64) {
		text, args := s.SQL.String(), s.Vars
		if filter, ok := w.db.Logger.(gorm.ParamsFilter); ok {
			text, args = filter.ParamsFilter(w.stmt.Context, text, args...)
		}
		return w.db.Explain(text, args...), rows
	}, err)
}

// logLater leaves a statement for GORM to log as the write's own.
func (w *write) logLater(s *gorm.Statement) {
	w.stmt.SQL.Reset()
	w.stmt.SQL.WriteString(s.SQL.String())
	w.stmt.Vars = s.Vars
}

func (w *write) exec(s *gorm.Statement) (sql.Result, error) {
	if err := w.fill(s); err != nil {
		return nil, err
	}
	w.logLater(s)
	return w.unit.pool.ExecContext(w.ctx, s.SQL.String(), s.Vars...)
}

// query runs a statement that gives rows of t. No hook runs on them.
func (w *write) query(t *table, s *gorm.Statement) ([]row, error) {
	if err := w.fill(s); err != nil {
		return nil, err
	}
	result, err := w.unit.pool.QueryContext(w.ctx, s.SQL.String(), s.Vars...)
	if err != nil {
		return nil, err
	}
	defer result.Close()
	found := reflect.New(reflect.SliceOf(reflect.PointerTo(t.entity.Go)))
	s.Schema, s.Dest, s.ReflectValue = t.schema, found.Interface(), found.Elem()
	gorm.Scan(result, s.DB, 0)
	rows := make([]row, found.Elem().Len())
	for i := range rows {
		rows[i] = found.Elem().Index(i).Interface().(row)
	}
	if s.Error != nil {
		return nil, s.Error
	}
	return rows, result.Err()
}

// writeReturning is query for a statement that writes the write's own table.
func (w *write) writeReturning(s *gorm.Statement, list string) ([]row, error) {
	s.SQL.WriteString(" RETURNING " + list)
	defer w.logLater(s)
	return w.query(w.table, s)
}

// selectFrom starts a query of t, under the name that the write gives it if it is the write's own table.
func (w *write) selectFrom(t *table, list any, where ...any) *gorm.Statement {
	s := w.newStatement()
	if t != w.table {
		s.Table, s.Schema = t.name[strings.LastIndexByte(t.name, '.')+1:], t.schema
		s.TableExpr = &clause.Expr{SQL: s.Quote(t.name)}
	}
	from := w.trusted(clause.Table{Name: clause.CurrentTable})
	sequence("SELECT ", list, " FROM ", from, " WHERE ", sequence(where...)).Build(s)
	return s
}

// selectRows returns whole rows of a guarded table, whoever may view them.
func (w *write) selectRows(t *table, where ...any) ([]row, error) {
	s, began := w.selectFrom(t, "*", where...), time.Now()
	rows, err := w.query(t, s)
	w.trace(s, began, int64(len(rows)), err)
	return rows, err
}

// selectByKey is selectRows for the rows whose columns hold one of the tuples. Rest ends each statement.
func (w *write) selectByKey(t *table, columns []string, tuples []tuple, rest ...any) ([]row, error) {
	var all []row
	for some := range slices.Chunk(tuples, keysInStatement(columns)) {
		rows, err := w.selectRows(t, among(columns, some), sequence(rest...))
		if err != nil {
			return nil, err
		}
		all = append(all, rows...)
	}
	return all, nil
}

// selectValues returns some columns of the write's table, which may have no struct.
func (w *write) selectValues(columns []string, where ...any) (found []tuple, err error) {
	var list []any
	for _, name := range columns {
		list = append(list, ",", ownColumn(name))
	}
	s, began := w.selectFrom(w.table, sequence(list[1:]...), where...), time.Now()
	if err := w.fill(s); err != nil {
		return nil, err
	}
	defer func() { w.trace(s, began, int64(len(found)), err) }()
	result, err := w.unit.pool.QueryContext(w.ctx, s.SQL.String(), s.Vars...)
	if err != nil {
		return nil, err
	}
	defer result.Close()
	for result.Next() {
		values, into := make(tuple, len(columns)), make([]any, len(columns))
		for i := range values {
			into[i] = &values[i]
		}
		if err := result.Scan(into...); err != nil {
			return nil, errors.Join(err, result.Err())
		}
		found = append(found, values)
	}
	return found, result.Err()
}
