// This file has GORM write a hole in place of each guarded table that a query reads.
//
// GORM builds a subquery by itself, before or within its statement, and tells neither of the other. Only the variables
// pass from one to the other. So a hole is a variable, and it is filled when the whole statement is about to be sent.
// No text can forge one, and a driver refuses one that is left.

package gormauth

import (
	"database/sql/driver"
	"reflect"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/runtime/query"
)

// A hole stands for a guarded table in a FROM clause. It does not change, since a subquery may be used again.
type hole struct {
	table *table
	// alias is empty if the table goes by its name.
	alias string
	// main is whether it is its query's own table, and filtered whether it is joined by an ON that can filter it.
	main, filtered bool
	only           onlyOperations
	// paged is whether its query has a limit or an offset, and is not for just one row as First is.
	paged bool
	// owns is whether the guard reads it only to find the owners of other rows, so that no column needs a mask.
	owns bool
	// shows, if not empty, keeps only the rows on which the account may view the relation of that name.
	shows string
}

// A mark is a variable that stands for no text. It is one end of a subquery that runs AsSystem, or else it carries the
// refusal of a subquery, whose error GORM would drop.
type mark struct {
	opens, closes bool
	who           actor
	refusal       error
}

// Value implements [driver.Valuer].
func (*hole) Value() (driver.Value, error) { return nil, unfilled() }

// Value implements [driver.Valuer].
func (*mark) Value() (driver.Value, error) { return nil, unfilled() }

func unfilled() error {
	return unchecked("a guarded subquery is in a statement that the guard does not see; use one *gorm.DB for both")
}

// qualifier returns the name by which columns refer to the table.
func (h *hole) qualifier() string {
	if h.alias != "" {
		return h.alias
	}
	return h.table.name[strings.LastIndexByte(h.table.name, '.')+1:]
}

// source returns a statement's own table, or nil if that is left alone or is SQL text. The alias may be empty.
func (g *guard) source(stmt *gorm.Statement) (t *table, alias string, err error) {
	name, plain := stmt.Table, true
	if stmt.TableExpr != nil {
		name, alias, plain = g.plainTable(stmt.TableExpr)
	}
	if t = g.named(name); t != nil && t.entity != nil && !g.sameName(t, name) {
		return nil, "", unchecked("%s may or may not be the guarded table %s; call it that, or use access.AsSystem",
			name, t.name)
	}
	if stmt.Schema == nil {
		return t, alias, nil
	}
	// The rows of Table("(?) AS d", subquery) are guarded where the subquery reads them.
	derived := !plain && len(stmt.TableExpr.Vars) > 0 && strings.HasPrefix(strings.TrimSpace(stmt.TableExpr.SQL), "(")
	if model := g.byType[stmt.Schema.ModelType]; model != nil && model != t && !derived {
		return nil, "", unchecked("the rules of %s are for the table %s, and it is used on another; "+
			"use another type there, or access.AsSystem", model.entity.Go, model.name)
	}
	return t, alias, nil
}

// sameName reports whether a quoted name is sure to mean t.
func (g *guard) sameName(t *table, name string) bool {
	return name == t.name || g.dialect == query.SQLite && strings.EqualFold(name, t.name)
}

// plainTable reads what was given to Table, if that is a name and perhaps an alias.
func (g *guard) plainTable(e *clause.Expr) (name, alias string, ok bool) {
	ts, err := g.tokenize(e.SQL)
	if err != nil || len(e.Vars) > 0 {
		return "", "", false
	}
	take := func() string {
		t := ts.at(0)
		if t.kind != wordToken && t.kind != quotedToken {
			ok = false
			return ""
		}
		if ts = ts[1:]; t.kind == wordToken && g.dialect == query.Postgres {
			return strings.ToLower(t.text)
		}
		return t.name()
	}
	ok = true
	if name = take(); ts.at(0).is(".") {
		ts = ts[1:]
		name += "." + take()
	}
	if ts.at(0).is("AS") {
		ts = ts[1:]
	}
	if len(ts) > 0 {
		alias = take()
	}
	if !ok || len(ts) > 0 {
		return "", "", false
	}
	return name, alias, true
}

// buildFrom is the builder of a query's FROM clause.
func (g *guard) buildFrom(c clause.Clause, builder clause.Builder) {
	from, isFrom := c.Expression.(clause.From)
	if stmt, ok := builder.(*gorm.Statement); ok && isFrom {
		c.Expression = fromWithHoles{g, stmt, from}
	}
	c.Builder = nil
	c.Build(builder)
}

type fromWithHoles struct {
	*guard
	stmt *gorm.Statement
	from clause.From
}

// Build implements [clause.Expression]. It writes what [clause.From] would, but for the holes.
func (f fromWithHoles) Build(b clause.Builder) {
	if len(f.from.Tables) == 0 {
		f.writeMain(clause.Table{Name: clause.CurrentTable})
	}
	for i, t := range f.from.Tables {
		if i == 0 {
			f.writeMain(t)
			continue
		}
		_ = b.WriteByte(',')
		f.write(t, f.holeFor(t))
	}
	joins, err := f.hideJoins(f.stmt, f.from.Joins)
	if err != nil {
		_ = b.WriteByte(' ')
		f.stmt.AddVar(f.stmt, &mark{refusal: err})
	}
	for _, join := range joins {
		_ = b.WriteByte(' ')
		if h := f.holeFor(join.Table); h != nil && join.Expression == nil {
			h.filtered = len(join.ON.Exprs) > 0 &&
				(join.Type == "" || join.Type == clause.InnerJoin || join.Type == clause.LeftJoin)
			f.writeJoin(join, h)
		} else {
			join.Build(b)
		}
	}
}

func (f fromWithHoles) writeJoin(join clause.Join, h *hole) {
	_, _ = f.stmt.WriteString(strings.TrimSpace(string(join.Type)+" JOIN") + " ")
	f.stmt.AddVar(f.stmt, h)
	if len(join.ON.Exprs) > 0 {
		_, _ = f.stmt.WriteString(" ON ")
		join.ON.Build(f.stmt)
	} else if len(join.Using) > 0 {
		_, _ = f.stmt.WriteString(" USING ")
		f.stmt.WriteQuoted(join.Using)
	}
}

func (f fromWithHoles) holeFor(t clause.Table) *hole {
	if found := f.named(t.Name); found != nil && found.entity != nil && f.sameName(found, t.Name) {
		return &hole{table: found, alias: t.Alias}
	}
	return nil
}

func (f fromWithHoles) write(t clause.Table, h *hole) {
	if h == nil {
		f.stmt.WriteQuoted(t)
	} else {
		f.stmt.AddVar(f.stmt, h)
	}
}

func (f fromWithHoles) writeMain(t clause.Table) {
	h := f.holeFor(t)
	if t.Name == clause.CurrentTable {
		found, alias, err := f.source(f.stmt)
		if err != nil {
			f.stmt.AddVar(f.stmt, &mark{refusal: err})
			_ = f.stmt.WriteByte(' ')
		} else if found != nil && found.entity != nil {
			if t.Alias != "" {
				alias = t.Alias
			}
			h = &hole{table: found, alias: alias}
		}
	}
	if h != nil {
		h.main, h.only, h.paged = true, only(f.stmt), paged(f.stmt)
		h.shows = f.stmt.Clauses[showsClause].Name
		h.owns = h.shows != ""
	} else if len(only(f.stmt)) > 0 {
		f.stmt.AddVar(f.stmt, &mark{refusal: misplacedOnly()})
		_ = f.stmt.WriteByte(' ')
	}
	f.write(t, h)
}

func misplacedOnly() error {
	return unchecked("Only is on a statement whose own table is no entity's; put it on one that has Model")
}

func paged(stmt *gorm.Statement) bool {
	limit, _ := stmt.Clauses["LIMIT"].Expression.(clause.Limit)
	if limit.Offset > 0 || limit.Limit == nil || *limit.Limit < 0 {
		return limit.Offset > 0
	}
	return *limit.Limit != 1 || !stmt.RaiseErrorOnNotFound && stmt.ReflectValue.Kind() != reflect.Struct
}
