// This file guards the tables that are no entity's: many2many tables, whose rows are links, and those that rules read.

package gormauth

import (
	"maps"
	"slices"
	"unicode/utf8"

	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// columns returns the key by which a link names its owner: its columns in the owner's table, and in the link's.
func (o owner) columns() (own, link []string) {
	parts, _ := o.relation.Parts()
	for _, p := range parts {
		own, link = append(own, p.Column), append(link, p.TargetColumn)
	}
	return own, link
}

// ownerColumns returns the columns of a link that name its owners.
func (w *write) ownerColumns() (columns []string) {
	for _, o := range w.table.owners {
		_, link := o.columns()
		columns = append(columns, link...)
	}
	return slices.Compact(slices.Sorted(slices.Values(columns)))
}

// endColumns returns the columns of a link that name the rows at both of its ends.
func (w *write) endColumns() []string {
	columns := w.ownerColumns()
	for _, o := range w.table.owners {
		_, targetParts := o.relation.Parts()
		for _, p := range targetParts {
			columns = append(columns, p.Column)
		}
	}
	return columns
}

// owners holds, for each link, its row in the table of each of the owners. A row that the account may not view is nil.
type owners [][]row

// lockOwners returns the owners of some links, which are given by their values.
func (w *write) lockOwners(links clause.Values) (owners, error) {
	found := make(owners, len(links.Values))
	for _, o := range w.table.owners {
		own, link := o.columns()
		fields, keys := w.fields(o.table, own), map[string]tuple{}
		for i := range links.Values {
			if key := sentIn(links, i, link); key.known() {
				keys[key.text()] = key
			}
		}
		rows, err := w.selectByKey(o.table, own, slices.Collect(maps.Values(keys)), w.forWrite(access.Update))
		if err != nil {
			return nil, err
		}
		if err := w.load(o.table, access.View, rows); err != nil {
			return nil, err
		}
		byKey := map[string]row{}
		for _, r := range rows {
			exists := w.goes(o.table, r) || w.isNew(o.table, r)
			if !exists {
				if exists, err = w.allows(access.View, r); err != nil {
					return nil, err
				}
			}
			if exists && fields != nil {
				byKey[valuesIn(r, fields).text()] = r
			}
		}
		for i := range found {
			found[i] = append(found[i], byKey[sentIn(links, i, link).text()])
		}
	}
	return found, nil
}

// goes reports whether a statement around this one has leave to delete a row, and is about to.
func (w *write) goes(t *table, r row) bool {
	for u := w.unit.parent; u != nil; u = u.parent {
		if u.doomed != nil && u.doomed.table == t && u.doomed.find(r) != nil {
			return true
		}
	}
	return false
}

// isNew reports whether a statement around this one has created a row.
func (w *write) isNew(t *table, r row) bool {
	for u := w.unit.parent; u != nil; u = u.parent {
		if u.created != nil && u.created.table == t && u.created.find(r) != nil {
			return true
		}
	}
	return false
}

// requireUpdate returns a refusal unless the account may update each owner of some links.
func (w *write) requireUpdate(links owners) error {
	for at, o := range w.table.owners {
		old, fresh := newRowSet(o.table), newRowSet(o.table)
		for _, link := range links {
			switch r := link[at]; {
			case r == nil:
				return denied(access.Update, o.table, "there is no such row")
			case w.isNew(o.table, r):
				fresh.add(r)
			default:
				old.add(r)
			}
		}
		if len(fresh.rows) > 0 {
			// The links of a new row are part of it, and may be what makes it its creator's.
			w.requireLast(o.table, access.Update, fresh.rows, "its rows of "+w.table.name+" take an update")
		}
		if err := w.require(o.table, access.Update, old.rows); err != nil {
			return err
		}
	}
	return nil
}

// link guards an insert into a many2many table.
func (w *write) link(next step) error {
	conflict, upserts := w.stmt.Clauses["ON CONFLICT"].Expression.(clause.OnConflict)
	if conflict.UpdateAll || len(conflict.DoUpdates) > 0 {
		return unchecked("an upsert of %s may take over another's row; use Create or Update", w.table.name)
	}
	if _, err := w.userText(conflict.TargetWhere, conflict.Where, w.stmt.Clauses["RETURNING"].Expression); err != nil {
		return err
	}
	if dryRun(w.db, next, w.stmt.BuildClauses...); w.db.Error != nil {
		return nil //nolint:nilerr // The statement has its error already.
	}
	values, err := w.sentValues()
	if err != nil {
		return err
	}
	if err := w.lockDatabase(); err != nil {
		return err
	}
	links, err := w.lockOwners(values)
	if err != nil {
		return err
	}
	unowned := slices.ContainsFunc(links, func(link []row) bool { return slices.Contains(link, nil) })
	if upserts && w.stmt.Schema != nil && !unowned {
		// Saving a row saves all of its loaded links again, and one that is there already is not written.
		stored, err := w.storedInputs(values, w.stmt.Schema.PrimaryFieldDBNames, w.endColumns())
		if err != nil {
			return err
		}
		var fresh owners
		for i, link := range links {
			if !stored[i] {
				fresh = append(fresh, link)
			}
		}
		if links = fresh; len(links) == 0 {
			return nil
		}
	}
	if err := w.requireUpdate(links); err != nil {
		return err
	}
	return w.pass(w.db, w.table, next)
}

// storedInputs reports for each input whether a row has its values in the key and in some more columns.
func (w *write) storedInputs(values clause.Values, key, more []string) ([]bool, error) {
	stored, columns := make([]bool, len(values.Values)), slices.Concat(key, more)
	var keys []tuple
	for i := range values.Values {
		if sent := sentIn(values, i, key); len(key) > 0 && sent.known() {
			keys = append(keys, sent)
		}
	}
	present := map[string]bool{}
	for some := range slices.Chunk(keys, keysInStatement(key)) {
		found, err := w.selectValues(columns, among(key, some), forShare(w.dialect))
		if err != nil {
			return nil, err
		}
		for _, values := range found {
			present[values.text()] = true
		}
	}
	for i := range stored {
		stored[i] = present[sentIn(values, i, columns).text()]
	}
	return stored, nil
}

// changeLinks guards an update or a delete of a many2many table. A link of a row that the account may not view
// does not exist.
func (w *write) changeLinks(op access.Operation, next step) error {
	set, err := w.assignments(op, next)
	if err != nil || w.db.Error != nil || op == access.Update && len(set) == 0 {
		return err
	}
	parts := []clause.Expression{w.where(), w.page(), w.stmt.Clauses["RETURNING"].Expression}
	if len(set) > 0 { // GORM builds an empty one from the primary key, which a statement with no model lacks.
		parts = append(parts, set)
	}
	if _, err := w.userText(parts...); err != nil {
		return err
	}
	if err := w.lockDatabase(); err != nil {
		return err
	}
	columns := w.ownerColumns()
	matching, err := w.selectValues(columns, w.where())
	if err != nil {
		return err
	}
	links := clause.Values{}
	for _, name := range columns {
		links.Columns = append(links.Columns, clause.Column{Name: name})
	}
	seen := map[string]bool{}
	for _, link := range matching {
		if !seen[link.text()] {
			seen[link.text()], links.Values = true, append(links.Values, w.asKeys(link))
		}
	}
	existing, err := w.checkLinks(op, links, set)
	if err != nil || len(existing) == 0 {
		setRowsAffected(w.db, 0)
		return err
	}
	where, hadSet := w.stmt.Clauses["WHERE"], w.stmt.Clauses["SET"].Expression != nil
	defer func() {
		if w.stmt.Clauses["WHERE"] = where; where.Expression == nil {
			delete(w.stmt.Clauses, "WHERE")
		}
		if !hadSet {
			delete(w.stmt.Clauses, "SET")
		}
	}()
	if op == access.Update {
		w.stmt.AddClause(set)
	}
	narrowed := clause.Where{Exprs: []clause.Expression{w.where(), among(columns, existing)}}
	w.stmt.Clauses["WHERE"] = clause.Clause{Name: "WHERE", Expression: narrowed}
	return w.pass(w.db, w.table, next)
}

// checkLinks returns those of some links that exist for the account, or a refusal if it may not change one of them.
func (w *write) checkLinks(op access.Operation, links clause.Values, set clause.Set) (existing []tuple, err error) {
	found, err := w.lockOwners(links)
	if err != nil {
		return nil, err
	}
	var asked owners
	moved := clause.Values{Columns: links.Columns}
	for i, link := range found {
		goes := false
		for at, r := range link {
			goes = goes || op == access.Delete && r != nil && w.goes(w.table.owners[at].table, r)
		}
		if !goes && slices.Contains(link, nil) {
			continue
		}
		if existing = append(existing, links.Values[i]); goes {
			continue
		}
		asked = append(asked, link)
		after := slices.Clone(links.Values[i])
		for _, a := range set {
			if a.Column.Raw {
				return nil, w.setsText(a)
			}
			for at, c := range links.Columns {
				if sameName(a.Column.Name, c.Name) {
					after[at] = a.Value
				}
			}
		}
		if tuple(after).text() != tuple(links.Values[i]).text() {
			moved.Values = append(moved.Values, after)
		}
	}
	newOwners, err := w.lockOwners(moved)
	if err != nil {
		return nil, err
	}
	return existing, w.requireUpdate(append(asked, newOwners...))
}

// asKeys makes values that a driver gave fit to be arguments. MySQL's gives text as bytes, which compare otherwise.
func (w *write) asKeys(values tuple) tuple {
	for i, v := range values {
		if raw, ok := v.([]byte); ok && w.dialect == query.MySQL && utf8.Valid(raw) {
			values[i] = string(raw)
		}
	}
	return values
}

// writeRuleTable refuses a write of a table that rules read, but for an association's upsert that would change nothing.
func (w *write) writeRuleTable(op access.Operation, next step) error {
	refused := deniedUnchecked("rules read %s, which is no entity's table; write it with access.AsSystem, "+
		"or mark its struct as an entity and give it a policy", w.table.name)
	if op != access.Create || !ofAssociation(w.stmt) {
		return refused
	}
	if dryRun(w.db, next); w.db.Error != nil {
		return nil //nolint:nilerr // The statement has its error already.
	}
	values, err := w.sentValues()
	if err != nil {
		return err
	}
	conflict, _ := w.stmt.Clauses["ON CONFLICT"].Expression.(clause.OnConflict)
	var updated []string
	for _, a := range conflict.DoUpdates {
		if from, ok := a.Value.(clause.Column); !ok || from != (clause.Column{Table: "excluded", Name: a.Column.Name}) {
			return refused
		}
		updated = append(updated, a.Column.Name)
	}
	if err := w.lockDatabase(); err != nil {
		return err
	}
	stored, err := w.storedInputs(values, w.stmt.Schema.PrimaryFieldDBNames, updated)
	if err == nil && slices.Contains(stored, false) {
		return refused
	}
	return err
}
