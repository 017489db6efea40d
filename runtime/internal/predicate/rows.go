package predicate

// This file says which rows a condition starts from. A definition may start only from its own.

import "slices"

// Row returns the [AnyRow] that s is or hangs from, or nil if it hangs from the entity's own row. s may be nil.
func (s *Scope) Row() *Scope {
	for s != nil && !s.parameter {
		s = s.source.scope
	}
	return s
}

// leadsTo reports whether inner is s, or is found in an item of s.
func (s *Scope) leadsTo(inner *Scope) bool {
	return inner != nil && (inner == s || s.leadsTo(inner.source.scope))
}

// Rows returns each [AnyRow] that c reads, itself or through its relations, and nil for the entity's own row.
func (c Cond) Rows() []*Scope { return c.appendRows(nil) }

func (c Cond) appendRows(rows []*Scope) []*Scope {
	for _, part := range c.parts() {
		rows = part.appendRows(rows)
	}
	if c.form != leaf || c.test.op == unknown || c.test.op == undeclared {
		return rows
	}
	add := func(column Column) {
		if row := column.scope.Row(); !column.scope.isUnlinked() && !slices.Contains(rows, row) {
			rows = append(rows, row)
		}
	}
	if c.test.op == computed {
		return c.test.expr().appendRows(rows)
	}
	if !c.test.searchesAllRows() {
		add(c.test.column)
	}
	if c.test.other() != nil {
		add(c.test.other().Column)
	}
	if c.test.op == atLeast {
		return c.test.count().where.appendRows(rows)
	}
	return rows
}

func (e *Expr) appendRows(rows []*Scope) []*Scope {
	if row := e.column.scope.Row(); e.column.Name != "" && !e.column.scope.isUnlinked() && !slices.Contains(rows, row) {
		rows = append(rows, row)
	}
	for _, arg := range e.args {
		rows = arg.appendRows(rows)
	}
	for _, c := range e.conds {
		rows = c.appendRows(rows)
	}
	return rows
}
