// This file orders a delete that takes other rows with it. GORM deletes those first, and among them may be the very
// membership that allows the rest.

package gormauth

import (
	"maps"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// A deleteScope changes if a hook adds a condition to a delete, or unscopes it.
type deleteScope struct {
	conditions int
	unscoped   bool
}

func scopeOfDelete(stmt *gorm.Statement) deleteScope {
	where, _ := stmt.Clauses["WHERE"].Expression.(clause.Where)
	return deleteScope{len(where.Exprs), stmt.Unscoped}
}

// decideDeleteFirst decides on a delete's own rows before its hooks and associations run. Main is GORM's own delete.
func (wr *writeGuard) decideDeleteFirst(main step) func(step) step {
	return func(next step) step {
		return undoOnPanic(func(db *gorm.DB) {
			stmt := db.Statement
			early := stmt.Schema != nil && (stmt.Schema.BeforeDelete && !stmt.SkipHooks || len(stmt.Selects) > 0)
			if early && db.Error == nil && stmt.SQL.Len() == 0 && unitOf(db) != nil {
				_ = db.AddError(wr.doom(db, main))
			}
			next(db)
		})
	}
}

func (wr *writeGuard) doom(db *gorm.DB, main step) error {
	who := wr.actor(db.Statement.Context)
	t, _, err := wr.source(db.Statement)
	switch {
	case who.unguarded:
		return nil
	case t == nil || t.entity == nil:
		return err
	case who.account == nil:
		return noAccount(t.name)
	}
	w, err := wr.newWrite(db, t, who.account)
	if err != nil {
		return err
	}
	// The conditions are completed on a copy. That is unscoped at first, or it would stamp the caller's value.
	w.db = db.Session(&gorm.Session{Initialized: true})
	w.stmt = w.db.Statement
	w.stmt.Unscoped, w.stmt.BuildClauses, w.stmt.Result = true, db.Statement.BuildClauses, nil
	if dryRun(w.db, main); w.db.Error != nil {
		return nil //nolint:nilerr // A hook may yet add the missing condition. If none does, the delete itself fails.
	}
	w.stmt.Unscoped = db.Statement.Unscoped
	for _, c := range w.stmt.Schema.QueryClauses {
		w.stmt.AddClause(c)
	}
	rows, err := w.lockMatching(access.Delete)
	if err != nil {
		return err
	}
	w.unit.doomed, w.unit.doomedBy = newRowSet(t, rows...), scopeOfDelete(db.Statement)
	return w.require(t, access.Delete, rows)
}

// deleteMembersLast deletes the selected associations one by one. The more entities' rules read a table, the later
// its rows go, so a row goes before those that allow its delete.
func (wr *writeGuard) deleteMembersLast(next step) step {
	return func(db *gorm.DB) {
		stmt := db.Statement
		if unitOf(db) == nil || stmt.Schema == nil || len(stmt.Selects) == 0 {
			next(db)
			return
		}
		relations := stmt.Schema.Relationships.Relations
		rank := func(name string) int {
			if r := relations[name]; r.JoinTable != nil {
				return wr.readers[wr.named(r.JoinTable.Table)]
			}
			return wr.readers[wr.named(relations[name].FieldSchema.Table)]
		}
		names := slices.Sorted(maps.Keys(relations))
		slices.SortStableFunc(names, func(a, b string) int { return rank(a) - rank(b) })
		omits := stmt.Omits
		defer func() { stmt.Omits = omits }()
		for i := range names {
			stmt.Omits = slices.Concat(omits, names[:i], names[i+1:])
			next(db)
		}
	}
}

// countReaders returns, for each table, the number of entities whose rules may read it.
func (g *guard) countReaders() map[*table]int {
	m, readers := g.az.Manifest(), map[*table]int{}
	for _, t := range g.byName {
		for _, e := range g.byType {
			if g.lookedUp(m, t) || g.leadsTo(m, e.entity.Table, t, map[string]bool{}) {
				readers[t]++
			}
		}
	}
	return readers
}
