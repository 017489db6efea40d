// This file takes over GORM's callbacks for creates, updates and deletes, and hands each statement to the code for its
// kind of table.
//
// For a guarded table, GORM works out what to write and the guard runs the SQL. So it knows exactly which rows were
// written, can decide on them as they were stored, and gives the caller nothing until that has passed.

package gormauth

import (
	"context"
	"errors"
	"fmt"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// A writeGuard is the part of a guard that checks writes.
type writeGuard struct {
	*guard
	shapes map[*table]*shape
	// readers has the number of entities whose rules may read each table.
	readers map[*table]int
}

// A step is one of GORM's callbacks.
type step = func(*gorm.DB)

func (g *guard) registerWrites(db *gorm.DB) error {
	wr := &writeGuard{guard: g, shapes: g.newShapes(), readers: g.countReaders()}
	c := db.Callback()
	create, update, remove := c.Create(), c.Update(), c.Delete()
	theirDelete := remove.Get("gorm:delete")
	return errors.Join(
		wr.registerUnit(create, create.Before("*").Register),
		wr.registerUnit(update, update.Before("*").Register),
		wr.registerUnit(remove, remove.Before("*").Register),
		wrapStep(create, "gorm:create", wr.main(access.Create)),
		wrapStep(update, "gorm:update", wr.main(access.Update)),
		wrapStep(remove, "gorm:delete", wr.main(access.Delete)),
		wrapStep(create, "gorm:save_after_associations", undoOnPanic),
		wrapStep(create, "gorm:after_create", undoOnPanic),
		wrapStep(remove, "gorm:before_delete", wr.decideDeleteFirst(theirDelete)),
		wrapStep(remove, "gorm:delete_before_associations", wr.deleteMembersLast),
		c.Query().Before("gorm:query").Register("accessgen:rule_transaction", wr.joinTransaction),
		c.Row().Before("gorm:row").Register("accessgen:rule_transaction", wr.joinTransaction),
	)
}

// steps are GORM's callbacks for one kind of statement.
type steps interface {
	Get(name string) step
	Register(name string, s step) error
	Replace(name string, s step) error
}

func wrapStep(all steps, name string, around func(next step) step) error {
	next := all.Get(name)
	if next == nil {
		return fmt.Errorf("the callback %s was removed; keep it", name)
	}
	return all.Replace(name, around(next))
}

// A write is one create, update or delete, by an account, on a table that the guard cares about.
type write struct {
	*writeGuard
	db      *gorm.DB
	stmt    *gorm.Statement
	table   *table
	account access.Account
	unit    *unit
	// ctx is for decisions. The queries that rules make with it run in the unit's transaction.
	ctx context.Context
	// subqueries is whether the caller's text has guarded subqueries, which each statement must have filled.
	subqueries bool
	// hideable remembers the answers of mayHide.
	hideable map[*schema.Field]bool
}

// main wraps the callback that writes the statement's own rows.
func (wr *writeGuard) main(op access.Operation) func(step) step {
	return func(next step) step {
		return undoOnPanic(func(db *gorm.DB) {
			if db.Error == nil {
				_ = db.AddError(wr.dispatch(db, op, next))
			}
		})
	}
}

func (wr *writeGuard) dispatch(db *gorm.DB, op access.Operation, next step) error {
	stmt := db.Statement
	who := wr.actor(stmt.Context)
	t, alias, err := wr.source(stmt)
	if stmt.SQL.Len() > 0 {
		t = nil // The statement is SQL text, whatever its model.
	}
	switch {
	case who.unguarded:
		if t != nil && !db.DryRun {
			wr.tell(stmt.Context, who, t, op)
		}
		return wr.pass(db, t, next)
	case err != nil:
		return err
	case t != nil && who.account == nil:
		return noAccount(t.name)
	case len(only(stmt)) > 0 && (t == nil || t.entity == nil):
		return misplacedOnly()
	case t == nil || db.DryRun:
		return wr.pass(db, t, next)
	case alias != "" && op == access.Create:
		// SQLite's driver would take the alias for the table.
		return unchecked("it inserts into %s under an alias; pass Table the name alone", t.name)
	}
	w, err := wr.newWrite(db, t, who.account)
	if err != nil {
		return err
	}
	switch {
	case t.entity != nil && op == access.Create:
		return w.create(next)
	case t.entity != nil:
		return w.changeRows(op, next)
	case len(t.owners) == 0:
		return w.writeRuleTable(op, next)
	case op == access.Create:
		return w.link(next)
	default:
		return w.changeLinks(op, next)
	}
}

// pass lets GORM run the statement, with its SQL text checked and its subqueries guarded. It may write t.
func (wr *writeGuard) pass(db *gorm.DB, t *table, next step) error {
	defer wr.checkSQL(db, t)()
	next(db)
	return nil
}

func (wr *writeGuard) newWrite(db *gorm.DB, t *table, a access.Account) (*write, error) {
	u := unitOf(db)
	if u == nil || u.ended.Load() || u.pool != db.Statement.ConnPool {
		return nil, unchecked("a hook or a callback took the write of %s out of its transaction; "+
			"leave the statement's table, connection and account as they are", t.name)
	}
	ctx := wr.deciding(own(db.Statement.Context), u)
	w := &write{writeGuard: wr, db: db, stmt: db.Statement, table: t, account: a, unit: u, ctx: ctx}
	return w, w.checkClauses()
}

// denied returns a refusal that no policy gave.
func denied(op access.Operation, t *table, reason string) error {
	refusal := &access.DeniedError{Ability: op, EntityType: t.name, Reason: reason}
	if t.entity != nil {
		refusal.EntityType = t.entity.ID
	}
	return refusal
}

// deniedUnchecked returns a refusal that matches [ErrUnchecked] too.
func deniedUnchecked(format string, args ...any) error {
	return fmt.Errorf("%w: %w", access.ErrDenied, unchecked(format, args...))
}
