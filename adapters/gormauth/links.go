// This file keeps from a statement the links, in many2many tables, of rows that the account may not view.

package gormauth

import (
	"slices"
	"strings"
)

// ownerAlias names the table in which a link or a related row looks for its owner.
const ownerAlias = "accessgen_owner"

// ownerHole returns a hole for the rows of t that the account may view, and that show a relation if one is named.
func ownerHole(t *table, relation string) *hole {
	return &hole{table: t, alias: ownerAlias, main: true, owns: true, shows: relation}
}

// readsLinks reports whether a mention is a read of an entity's many2many table, which is no entity's itself.
func (m mention) readsLinks() bool {
	return !m.writes && m.table.entity == nil && len(m.table.owners) > 0
}

// guardLinks makes each many2many table that the statement reads a subquery, with a hole for each of its owners.
// It works on the tokens, so it does the same for GORM's own joins and for SQL text.
func (s *statement) guardLinks() error {
	var reads []mention
	for m := range s.mentions(s.tokens) {
		if m.readsLinks() && !s.asSystem(m.at) {
			reads = append(reads, m)
		}
	}
	for _, m := range slices.Backward(reads) {
		if err := s.guardLink(m); err != nil {
			return err
		}
	}
	return nil
}

// asSystem reports whether the token at i is between marks that have yet to be taken out.
func (s *statement) asSystem(i int) bool {
	open := 0
	for _, t := range s.tokens[:i] {
		if t.kind != paramToken || t.param < 0 || int(t.param) >= len(s.vars) {
			continue
		}
		if m, ok := s.vars[t.param].(*mark); ok && m.opens {
			open++
		} else if ok && m.closes {
			open--
		}
	}
	return open > 0
}

func (s *statement) guardLink(m mention) error {
	ts, first, quote := s.tokens, m.at, s.dialect.Quote
	for ts[first].dotted && first >= 2 {
		first -= 2
	}
	if !ts.at(first-1).is("FROM", "JOIN", "STRAIGHT_JOIN", ",", "(") {
		return s.refusal(unchecked("SQL text names the many2many table %s where it cannot be filtered; "+
			"put it after FROM or JOIN, or use access.AsSystem", m.table.name))
	}
	var name strings.Builder
	for _, t := range ts[first : m.at+1] {
		name.WriteString(t.text)
	}
	var tests []string
	firstVar := len(s.vars)
	s.vars = slices.Clip(s.vars)
	for i, o := range m.table.owners {
		own, link := o.columns()
		equal := make([]string, len(own))
		for j := range own {
			equal[j] = quote(ownerAlias) + "." + quote(own[j]) + " = accessgen_link." + quote(link[j])
		}
		tests = append(tests, "EXISTS (SELECT 1 FROM "+s.dialect.Placeholder(i+1)+" WHERE "+
			strings.Join(equal, " AND ")+")")
		// Where both ends have the relation, one may show the links that the other hides.
		relation := ""
		if len(m.table.owners) == 1 {
			relation = o.field
		}
		s.vars = append(s.vars, ownerHole(o.table, relation))
	}
	text := " (SELECT * FROM " + name.String() + " accessgen_link WHERE " + strings.Join(tests, " AND ") + ")"
	if !ts.startsAlias(m.at + 1) {
		text += " " + ts[m.at].text
	}
	added, err := s.tokenize(text)
	if err != nil {
		return err
	}
	for i := range added {
		t := &added[i]
		if t.depth += ts[m.at].depth; t.kind == paramToken {
			t.param += int32(firstVar)
		}
	}
	s.tokens = slices.Concat(ts[:first], added, ts[m.at+1:])
	return nil
}

// startsAlias reports whether the token at i, which follows a table, gives it an alias.
func (ts tokens) startsAlias(i int) bool {
	t := ts.at(i)
	return t.kind == quotedToken ||
		i < len(ts) && t.kind == wordToken && !t.is("ON", "USING", "WHERE") && !ts.startsJoin(i) && !ts.endsWhere(i)
}
