// This file finds the tables that SQL text names. The guard writes a hole for each table that it checks, so any
// guarded table that is still named was put there by hand.

package gormauth

import (
	"iter"
	"strings"
)

// A mention is a name that may stand for one of the guard's tables.
type mention struct {
	table *table
	// writes is whether the statement may change the table.
	writes bool
	// trusted is whether it is in a subquery that runs AsSystem.
	trusted bool
	// at is the index of its token.
	at int
}

// A position says what a name means at some point within one pair of parentheses.
type position struct {
	// tables is whether a name there may be a table's. It is false only in clauses that hold expressions.
	tables bool
	// list is whether a comma leads on to a table, as it does after the ON of a join.
	list bool
	// writes is whether those tables are written.
	writes bool
	// updates and inserts are whether UPDATE or INTO began the clause. Only then are SET and VALUES keywords.
	updates, inserts bool
}

// advance moves p past the token at i.
func (p *position) advance(ts tokens, i int) {
	switch t := &ts[i]; {
	case t.is(","):
		p.tables = p.tables || p.list
	case t.kind != wordToken:
	case t.is("SELECT", "WHERE", "HAVING"), t.is("GROUP", "ORDER") && ts.at(i+1).is("BY") && !ts.at(i-1).is("FOR"),
		t.is("SET") && p.updates, t.is("VALUES") && p.inserts:
		*p = position{}
	case t.is("ON"):
		p.tables = false
	case t.is("FROM", "JOIN", "STRAIGHT_JOIN", "USING", "TABLE"):
		p.tables, p.list, p.inserts = true, true, false
	case t.is("UPDATE") && ts.at(i-1).is("FOR", "KEY"): // A lock, or MySQL's upsert.
		*p = position{}
	case t.is("UPDATE", "INTO", "DELETE", "WITH"):
		// WITH counts as a write, since a name that it defines would stand in for the table in a rule's condition.
		*p = position{tables: true, list: true, writes: true, updates: t.is("UPDATE"), inserts: t.is("INTO")}
	}
}

// mentions yields each name that may be a table's. In doubt, a name is one.
func (g *guard) mentions(ts tokens) iter.Seq[mention] {
	return func(yield func(mention) bool) {
		for start := 0; start < len(ts); {
			end := start
			for end < len(ts) && !ts[end].is(";") {
				end++
			}
			inWhole := func(m mention) bool {
				m.at += start
				return yield(m)
			}
			if !g.statementMentions(ts[start:end], inWhole) {
				return
			}
			start = end + 1
		}
	}
}

func (g *guard) statementMentions(ts tokens, yield func(mention) bool) bool {
	first := 0
	for ts.at(first).is("(") {
		first++
	}
	if !ts.at(first).is("SELECT", "WITH", "INSERT", "REPLACE", "UPDATE", "DELETE") {
		return g.everyMention(ts, yield)
	}
	p, outer := position{tables: true, list: true, writes: true}, make([]position, 0, 8)
	for i := range ts {
		switch t := &ts[i]; {
		case t.is("("):
			// After INTO and a name come columns. Elsewhere tables may be joined within parentheses.
			outer = append(outer, p)
			p.tables = p.tables && !p.inserts
			p.list = p.tables
		case t.is(")") && len(outer) > 0:
			p, outer = outer[len(outer)-1], outer[:len(outer)-1]
		case namesTable(ts, i, p):
			found := g.byName[strings.ToLower(t.name())]
			if found != nil && !yield(mention{found, p.tables && p.writes, t.trusted, i}) {
				return false
			}
		}
		p.advance(ts, i)
	}
	return true
}

// namesTable reports whether the token at i may be the name of a table, and not a qualifier, a column or an alias.
func namesTable(ts tokens, i int, p position) bool {
	if ts[i].kind == symbolToken || ts.at(i+1).is(".") {
		return false
	}
	for ts.at(i).dotted && i >= 2 {
		i -= 2
	}
	switch before := ts.at(i - 1); {
	case !p.tables:
		return before.is("IN") // SQLite has x IN table.
	case before.is(")"):
		return p.writes // After a subquery comes its alias.
	default:
		return !before.is("AS")
	}
}

// everyMention is for a statement whose grammar the guard does not know, such as ALTER or DO. Each word of it may be
// a table that is written, even in a string.
func (g *guard) everyMention(ts tokens, yield func(mention) bool) bool {
	for i := range ts {
		words := []string{ts[i].name()}
		if ts[i].kind != wordToken {
			words = append(words, strings.FieldsFunc(words[0], func(r rune) bool {
				return r < 0x80 && (r == '$' || !isWordByte(byte(r)))
			})...)
		}
		for _, word := range words {
			if found := g.named(word); found != nil && !yield(mention{found, true, ts[i].trusted, i}) {
				return false
			}
		}
	}
	return true
}
