// Package query holds conditions on an entity's columns, and renders them as SQL.
//
// A condition is true or false of every row, as a Go expression is: [Not] of a comparison with a
// NULL column is true, where SQL's NOT would be NULL. Conditions are simplified as they are built.
//
// The Where and Candidates methods that accessgen generates return one for the rows that an account
// may see. [Votes], [Exactly], [If], [Column.Owned] and [Column.HasID] are what they are written against.
package query

import "slices"

// Cond is a condition on a row. It does not change, and its zero value matches no row.
type Cond struct {
	kind  kind
	test  *test
	parts []Cond
}

type kind uint8

const (
	never kind = iota
	always
	leaf
	allOf
	anyOf
)

// All matches every row.
func All() Cond { return Cond{kind: always} }

// None matches no row.
func None() Cond { return Cond{} }

// Bool is All if ok, and otherwise None.
func Bool(ok bool) Cond {
	if ok {
		return All()
	}
	return None()
}

// IsAll reports whether c is the constant that matches every row.
func (c Cond) IsAll() bool { return c.kind == always }

// IsNone reports whether c is the constant that matches no row, so that no query need be run.
func (c Cond) IsNone() bool { return c.kind == never }

// And matches the rows that all of conds match.
func And(conds ...Cond) Cond { return join(allOf, conds) }

// Or matches the rows that any of conds matches.
func Or(conds ...Cond) Cond { return join(anyOf, conds) }

// Not matches the rows that c does not.
func Not(c Cond) Cond {
	switch c.kind {
	case never, always:
		return Bool(c.kind == never)
	case leaf:
		return c.test.not().cond()
	}
	negated := Cond{kind: c.kind.dual(), parts: make([]Cond, len(c.parts))}
	for i, part := range c.parts {
		negated.parts[i] = Not(part)
	}
	return negated
}

func (k kind) dual() kind {
	if k == allOf {
		return anyOf
	}
	return allOf
}

func (c Cond) equal(o Cond) bool {
	return c.kind == o.kind && (c.kind != leaf || c.test.equal(o.test)) && slices.EqualFunc(c.parts, o.parts, Cond.equal)
}

// rewrite returns c with each test replaced by what change returns, and whether any was.
func (c Cond) rewrite(change func(*test) (Cond, bool)) (Cond, bool) {
	if c.kind == leaf {
		if changed, ok := change(c.test); ok {
			return changed, true
		}
	}
	var parts []Cond
	for i, part := range c.parts {
		if changed, ok := part.rewrite(change); ok {
			if parts == nil {
				parts = slices.Clone(c.parts)
			}
			parts[i] = changed
		}
	}
	if parts == nil {
		return c, false
	}
	return join(c.kind, parts), true
}

// String returns c as SQL for PostgreSQL, for logs and tests. It leaves out the values.
func (c Cond) String() string {
	text, _ := c.SQL(Postgres)
	return text
}
