// This file guards queries and SQL text: it has GORM build each with holes, and finishes it before it is sent.

package gormauth

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/callbacks"
	"gorm.io/gorm/logger"
)

// registerReads wraps GORM's callbacks, so that what other plugins add before them is part of what is checked.
func (g *guard) registerReads(db *gorm.DB) error {
	c := db.Callback()
	find, row, exec := c.Query().Get("gorm:query"), c.Row().Get("gorm:row"), c.Raw().Get("gorm:raw")
	preload := c.Query().Get("gorm:preload")
	if find == nil || preload == nil || row == nil || exec == nil {
		return errors.New("one of GORM's callbacks gorm:query, gorm:preload, gorm:row and gorm:raw was removed; " +
			"keep them")
	}
	return errors.Join(
		c.Query().Replace("gorm:query", func(db *gorm.DB) {
			g.prepare(db)
			find(db)
		}),
		c.Query().Replace("gorm:preload", func(db *gorm.DB) {
			if db.Error == nil {
				preload(db)
				g.hidePreloads(db)
			}
		}),
		c.Row().Replace("gorm:row", func(db *gorm.DB) {
			g.prepare(db)
			row(db)
			if many, _ := db.Get("rows"); db.Error != nil && many == false {
				db.Statement.Dest = failedRow(db.Error) // GORM would return nil, on which Scan panics.
			}
		}),
		c.Raw().Replace("gorm:raw", func(db *gorm.DB) {
			if db.Error == nil {
				g.finishStatement(db, g.actor(db.Statement.Context), nil)
			}
			exec(db)
		}),
	)
}

// prepare builds a query's SQL, which GORM's own callback then only sends.
func (g *guard) prepare(db *gorm.DB) {
	if db.Error != nil {
		return
	}
	stmt := db.Statement
	who := g.actor(stmt.Context)
	switch {
	case stmt.SQL.Len() > 0:
		if !who.unguarded && len(only(stmt)) > 0 {
			_ = db.AddError(misplacedOnly())
		}
	case db.DryRun && db.Logger == logger.Discard && g.callers.inSubquery():
		g.buildSubquery(db, who)
		return
	case who.unguarded && !g.observed(who):
		callbacks.BuildQuerySQL(db)
	default:
		if db.AddError(g.hideAssociation(db)) != nil {
			return
		}
		g.buildWithHoles(db)
	}
	if db.Error == nil {
		g.finishStatement(db, who, nil)
	}
}

func (g *guard) buildWithHoles(db *gorm.DB) {
	clauses := db.Statement.Clauses
	from := clauses["FROM"]
	if from.Builder != nil {
		if _, err := g.hideJoins(db.Statement, nil); db.AddError(err) != nil {
			return
		}
		callbacks.BuildQuerySQL(db) // Another plugin writes the clause, so its tables are SQL text.
		return
	}
	from.Builder = g.buildFrom
	clauses["FROM"] = from
	defer func() { // The statement may be used again.
		from := clauses["FROM"]
		from.Builder = nil
		clauses["FROM"] = from
	}()
	callbacks.BuildQuerySQL(db)
}

// buildSubquery leaves the holes for its statement to fill.
func (g *guard) buildSubquery(db *gorm.DB, who actor) {
	stmt := db.Statement
	if !who.system {
		g.buildWithHoles(db)
		return
	}
	// GORM builds only into empty text, and needs the variables in the order of their placeholders.
	var text strings.Builder
	stmt.AddVar(&text, &mark{opens: true, who: who})
	g.buildWithHoles(db)
	text.WriteString(" " + stmt.SQL.String() + " ")
	stmt.AddVar(&text, &mark{closes: true})
	setSQL(stmt, text.String(), stmt.Vars)
}

func (g *guard) finishStatement(db *gorm.DB, who actor, target *table) {
	text, vars, err := g.finishAs(db, who, db.Statement.SQL.String(), db.Statement.Vars, target)
	if err != nil {
		_ = db.AddError(err)
		return
	}
	setSQL(db.Statement, text, vars)
}

func setSQL(stmt *gorm.Statement, text string, vars []any) {
	if stmt.Vars = vars; text != stmt.SQL.String() {
		stmt.SQL.Reset()
		stmt.SQL.WriteString(text)
	}
}

// checkSQL finishes whatever db sends until the function that it returns is called. It is for GORM's callbacks that
// build a write and send it in one step. Target is the table that the write may name, or nil.
func (g *guard) checkSQL(db *gorm.DB, target *table) (restore func()) {
	pool := &finishingPool{db.Statement.ConnPool, g, db, target}
	db.Statement.ConnPool = pool
	return func() {
		db.Statement.ConnPool = pool.ConnPool
		if db.DryRun && db.Error == nil {
			g.finishStatement(db, g.actor(db.Statement.Context), target)
		}
	}
}

type finishingPool struct {
	gorm.ConnPool
	guard  *guard
	db     *gorm.DB
	target *table
}

func (p *finishingPool) finish(text string, vars []any) (string, []any, error) {
	stmt := p.db.Statement
	stmt.ConnPool = p.ConnPool // The guard may have queries of its own to make.
	defer func() { stmt.ConnPool = p }()
	finished, vars, err := p.guard.finish(p.db, text, vars, p.target)
	if err == nil && text == stmt.SQL.String() {
		setSQL(stmt, finished, vars) // This is what GORM logs.
	}
	return finished, vars, err
}

// ExecContext implements [gorm.ConnPool].
func (p *finishingPool) ExecContext(ctx context.Context, text string, vars ...any) (sql.Result, error) {
	text, vars, err := p.finish(text, vars)
	if err != nil {
		return nil, err
	}
	return p.ConnPool.ExecContext(ctx, text, vars...)
}

// QueryContext implements [gorm.ConnPool].
func (p *finishingPool) QueryContext(ctx context.Context, text string, vars ...any) (*sql.Rows, error) {
	text, vars, err := p.finish(text, vars)
	if err != nil {
		return nil, err
	}
	return p.ConnPool.QueryContext(ctx, text, vars...)
}

// QueryRowContext implements [gorm.ConnPool].
func (p *finishingPool) QueryRowContext(ctx context.Context, text string, vars ...any) *sql.Row {
	text, vars, err := p.finish(text, vars)
	if err != nil {
		return failedRow(err)
	}
	return p.ConnPool.QueryRowContext(ctx, text, vars...)
}

// failedRow returns a row whose Scan returns err. Only a database can make one, so it asks one that cannot connect.
func failedRow(err error) *sql.Row {
	db := sql.OpenDB(failingConnector{err})
	defer func() { _ = db.Close() }()
	return db.QueryRowContext(context.Background(), "")
}

type failingConnector struct{ err error }

// Connect implements [driver.Connector].
func (c failingConnector) Connect(context.Context) (driver.Conn, error) { return nil, c.err }

// Driver implements [driver.Connector].
func (failingConnector) Driver() driver.Driver { return nil }
