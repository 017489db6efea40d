// This file checks the SQL text that the caller put in a write.

package gormauth

import (
	"slices"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// isExpression reports whether GORM may write a value as more than one placeholder.
func isExpression(v any) bool {
	_, plain := plainText(v)
	return !plain
}

// userText returns the tokens of some parts of the caller's statement. It refuses text that names a guarded table,
// or that would swallow what the guard writes after it.
func (w *write) userText(parts ...clause.Expression) (tokens, error) {
	if parts = slices.DeleteFunc(parts, func(e clause.Expression) bool { return e == nil }); len(parts) == 0 {
		return nil, nil
	}
	s := w.newStatement()
	s.SQL.WriteString("SELECT ")
	for _, part := range parts {
		part.Build(s)
		s.SQL.WriteString(" , ")
	}
	if s.Error != nil {
		return nil, s.Error
	}
	s.SQL.WriteString("end_of_text")
	ts, err := w.tokenize(s.SQL.String())
	if err != nil {
		return nil, err
	}
	last := ts.at(len(ts) - 1)
	open := last.text != "end_of_text" || last.depth != 0
	if open || slices.ContainsFunc(ts, func(t token) bool { return t.is(";") }) {
		return nil, unchecked("its SQL text has a semicolon, or leaves a comment or a parenthesis open; drop that")
	}
	readsLinks := false
	for m := range w.mentions(ts) {
		readsLinks = readsLinks || m.readsLinks()
	}
	if readsLinks || slices.ContainsFunc(s.Vars, isOurs) {
		w.subqueries = true // The text is checked when its statement is finished.
		return ts, nil
	}
	_, _, err = w.finishAs(w.db, actor{account: w.account}, s.SQL.String(), s.Vars, nil)
	return ts, err
}

func (w *write) setsText(a clause.Assignment) error {
	return unchecked("it sets %q, which is SQL text; name a column of %s", a.Column.Name, w.table.name)
}

// trusted returns a part of a statement that the guard has written, and that may name a guarded table.
func (w *write) trusted(part any) clause.Expression {
	if !w.subqueries {
		return sequence(part)
	}
	return sequence(&mark{opens: true, who: actor{unguarded: true}}, " ", part, " ", &mark{closes: true})
}

// fill guards the subqueries of one of the write's statements, if it has any.
func (w *write) fill(s *gorm.Statement) error {
	if s.Error != nil || !slices.ContainsFunc(s.Vars, isOurs) {
		return s.Error
	}
	text, vars, err := w.finishAs(w.db, actor{account: w.account}, s.SQL.String(), s.Vars, w.table)
	if err == nil {
		setSQL(s, text, vars)
	}
	return err
}

// hideableIn returns the columns of the write's own table that some text may read, and that a rule may hide.
func (w *write) hideableIn(ts tokens) (fields []*schema.Field) {
	s := w.shapes[w.table]
	add := func(f *schema.Field) {
		if f != nil && !slices.Contains(fields, f) && w.mayHide(f) {
			fields = append(fields, f)
		}
	}
	for i := range ts {
		t := &ts[i]
		// SQLite takes a string for a name where it needs one, as after a dot.
		if t.kind != wordToken && t.kind != quotedToken && !t.dotted && !ts.at(i+1).is(".") {
			continue
		}
		if !t.dotted || strings.EqualFold(ts.at(i-2).name(), w.stmt.Table) {
			add(s.column(t.name()))
		}
		if !strings.EqualFold(t.name(), w.stmt.Table) {
			continue
		}
		// On PostgreSQL to_json(docs) takes the whole row, and so does docs.to_json.
		qualifies := ts.at(i + 1).is(".")
		if qualifies && s.column(ts.at(i+2).name()) == nil || !qualifies && w.dialect == query.Postgres {
			for _, name := range w.table.schema.DBNames {
				add(s.column(name))
			}
		}
	}
	return fields
}

// readsNothingHidden refuses a value that may be worked out from a field which is hidden on one of some loaded rows.
func (w *write) readsNothingHidden(rows []row, value any) error {
	if !isExpression(value) {
		return nil
	}
	ts, err := w.userText(argument(value))
	if err != nil {
		return err
	}
	for _, f := range w.hideableIn(ts) {
		if hidden, err := w.hiddenOn(rows, f); err != nil {
			return err
		} else if len(hidden) > 0 {
			return denied(access.Update, w.table, "an expression reads the hidden field "+w.shapes[w.table].names[f])
		}
	}
	return nil
}
