// This file makes each Create, Update or Delete a unit that a refusal undoes whole, with its hooks and associations.

package gormauth

import (
	"context"
	"errors"
	"math/rand/v2"
	"strconv"
	"sync/atomic"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"
)

// A unit is a transaction, or a savepoint within one. The writes of hooks and associations are units within it, so
// one that is refused is undone even if its hook drops the error.
type unit struct {
	stmt   *gorm.Statement
	parent *unit
	pool   gorm.ConnPool
	// savepoint is empty if the unit began the transaction.
	savepoint savepoint
	// outerPool and outerContext are what the statement had before.
	outerPool    gorm.ConnPool
	outerContext context.Context
	ended        atomic.Bool

	// last has the decisions that wait until the outermost unit has written everything.
	last []func() error
	// created has the rows that the unit's own statement has inserted, and doomed those that it will delete.
	created, doomed *rowSet
	// doomedBy is the scope that the statement had when doomed was read.
	doomedBy deleteScope
}

// unitKey is the key of a statement's unit in its settings, and of the innermost unit in a context.
type unitKey struct{}

// unitOf returns the statement's own unit, or nil. An association's statement has a copy of its owner's settings.
func unitOf(db *gorm.DB) *unit {
	found, _ := db.Statement.Settings.Load(unitKey{})
	if u, ok := found.(*unit); ok && u.stmt == db.Statement {
		return u
	}
	return nil
}

// registerUnit takes the place of GORM's begin and commit. Those are missing under SkipDefaultTransaction.
func (wr *writeGuard) registerUnit(all steps, registerFirst func(string, step) error) error {
	const beginName, endName = "gorm:begin_transaction", "gorm:commit_or_rollback_transaction"
	theirBegin, theirEnd := all.Get(beginName), all.Get(endName)
	begin := func(db *gorm.DB) {
		if wr.needsUnit(db) {
			_ = db.AddError(beginUnit(db))
		} else if theirBegin != nil {
			theirBegin(db)
		}
	}
	end := undoOnPanic(func(db *gorm.DB) {
		if u := unitOf(db); u != nil {
			u.end(db)
		} else if theirEnd != nil {
			theirEnd(db)
		}
	})
	setBegin, setEnd := all.Replace, all.Replace
	if theirBegin == nil {
		setBegin = registerFirst
	}
	if theirEnd == nil {
		setEnd = all.Register
	}
	return errors.Join(setBegin(beginName, begin), setEnd(endName, end))
}

// needsUnit reports whether the statement may be refused after it has written something.
func (wr *writeGuard) needsUnit(db *gorm.DB) bool {
	if db.Error != nil || db.DryRun || wr.actor(db.Statement.Context).unguarded {
		return false
	}
	if t, _, _ := wr.source(db.Statement); t != nil {
		return true
	}
	return writesMore(db.Statement.Schema)
}

// writesMore reports whether a write of a struct may write other rows, through hooks or associations.
func writesMore(s *schema.Schema) bool {
	return s != nil && (len(s.Relationships.Relations) > 0 || s.BeforeSave || s.AfterSave ||
		s.BeforeCreate || s.AfterCreate || s.BeforeUpdate || s.AfterUpdate || s.BeforeDelete || s.AfterDelete)
}

func beginUnit(db *gorm.DB) (err error) {
	stmt := db.Statement
	u := &unit{stmt: stmt, pool: stmt.ConnPool, outerPool: stmt.ConnPool, outerContext: stmt.Context}
	if _, within := u.pool.(gorm.TxCommitter); within {
		if u.savepoint, err = u.mark(); err != nil {
			return err
		}
		if outer, ok := stmt.Context.Value(unitKey{}).(*unit); ok && outer.pool == u.pool && !outer.ended.Load() {
			u.parent = outer
		}
	} else {
		tx := db.Begin()
		if tx.Error != nil {
			return tx.Error
		}
		u.pool = tx.Statement.ConnPool
	}
	stmt.ConnPool, stmt.Context = u.pool, context.WithValue(stmt.Context, unitKey{}, u)
	stmt.Settings.Store(unitKey{}, u)
	return nil
}

// end keeps what the unit wrote, or undoes it if the statement has an error.
func (u *unit) end(db *gorm.DB) {
	if u.ended.Load() && db.Error == nil {
		_ = db.AddError(errors.New("gormauth: the write was undone after a panic"))
	}
	if u.parent == nil {
		for i := 0; i < len(u.last) && db.Error == nil; i++ {
			_ = db.AddError(u.last[i]())
		}
	}
	if db.Error == nil {
		_ = db.AddError(u.keep())
	}
	if db.Error != nil {
		if err := u.undo(); err != nil {
			db.Error = errors.Join(db.Error, err) // AddError would hide the first error from errors.Is.
		}
		setRowsAffected(db, 0)
	}
	u.stmt.ConnPool, u.stmt.Context = u.outerPool, u.outerContext
	u.stmt.Settings.Delete(unitKey{})
}

func (u *unit) keep() error {
	if u.savepoint == "" {
		u.ended.Store(true)
		return u.pool.(gorm.TxCommitter).Commit()
	}
	if err := u.release(u.savepoint); err != nil {
		return err
	}
	u.ended.Store(true)
	if u.parent != nil {
		u.parent.last = append(u.parent.last, u.last...)
	}
	return nil
}

func (u *unit) undo() error {
	switch {
	case u.ended.Swap(true):
		return nil
	case u.savepoint == "":
		return u.pool.(gorm.TxCommitter).Rollback()
	}
	if err := u.rollBackTo(u.savepoint); err != nil {
		// The transaction may still hold what was refused, so it must never commit.
		_ = u.pool.(gorm.TxCommitter).Rollback()
		return err
	}
	return u.release(u.savepoint)
}

// undoOnPanic keeps a caller who recovers from committing rows that are written and not yet decided.
func undoOnPanic(next step) step {
	return func(db *gorm.DB) {
		returned := false
		defer func() {
			if returned {
				return
			}
			for u := unitOf(db); u != nil; u = u.parent {
				_ = u.undo() // The panic is the error to report.
			}
		}()
		next(db)
		returned = true
	}
}

// A savepoint is the name of one.
type savepoint string

// mark sets a savepoint. Its name is random, since MySQL drops an earlier one of the same name.
func (u *unit) mark() (savepoint, error) {
	name := "accessgen_" + strconv.FormatUint(rand.Uint64(), 36) //nolint:gosec // The name is no secret.
	return savepoint(name), u.control("SAVEPOINT " + name)
}

func (u *unit) release(s savepoint) error { return u.control("RELEASE SAVEPOINT " + string(s)) }

func (u *unit) rollBackTo(s savepoint) error { return u.control("ROLLBACK TO SAVEPOINT " + string(s)) }

// control runs a statement about savepoints. MySQL cannot prepare one, and it must run even if the context has ended.
func (u *unit) control(text string) error {
	pool := u.pool
	if prepared, ok := pool.(*gorm.PreparedStmtTX); ok {
		pool = prepared.Tx
	}
	_, err := pool.ExecContext(context.WithoutCancel(u.outerContext), text)
	return err
}

func setRowsAffected(db *gorm.DB, n int64) {
	db.RowsAffected = n
	if result := db.Statement.Result; result != nil {
		result.RowsAffected = n
	}
}
