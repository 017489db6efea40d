// This file installs the guard.

package gormauth

import (
	"context"
	"errors"
	"fmt"

	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/runtime/access"
	bridge "github.com/waaseyaa/accessgen/runtime/guard"
	"github.com/waaseyaa/accessgen/runtime/query"
)

var (
	// ErrNoAccount matches the error of a statement on a guarded table whose context has nobody.
	ErrNoAccount = errors.New("gormauth: the statement has no account")
	// ErrUnchecked matches the error of a statement that is refused because the guard cannot check it.
	ErrUnchecked = errors.New("gormauth: the statement cannot be checked")
)

func noAccount(table string) error {
	return fmt.Errorf("%w, and uses %s; pass db.WithContext a context from access.WithAccount or access.AsSystem",
		ErrNoAccount, table)
}

// unchecked returns an ErrUnchecked. Its text gives the cause, and then the remedy.
func unchecked(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrUnchecked, fmt.Sprintf(format, args...))
}

// Access is the *Access that a generated New returns.
type Access = bridge.Access

// New returns the guard, for db.Use. That fails if GORM's tables are not those of az's manifest.
func New(az Access) gorm.Plugin { return plugin{az} }

// A plugin holds no state, so one may be used on several databases.
type plugin struct{ az Access }

// Name implements [gorm.Plugin].
func (plugin) Name() string { return "accessgen:gormauth" }

// Initialize implements [gorm.Plugin].
func (p plugin) Initialize(db *gorm.DB) error {
	g := &guard{az: p.az}
	if err := g.install(db); err != nil {
		return fmt.Errorf("gormauth: %w", err)
	}
	return nil
}

// A guard is the plugin on one database. It does not change once it is installed.
type guard struct {
	az      Access
	handler *access.Handler
	dialect query.Dialect
	callers *callers
	// handedToRule reports whether a context comes from a decision.
	handedToRule func(context.Context) bool
	tables
}

func (g *guard) install(db *gorm.DB) error {
	switch name := db.Name(); name {
	case "sqlite", "sqlite3":
		g.dialect = query.SQLite
	case "postgres":
		g.dialect = query.Postgres
	case "mysql":
		g.dialect = query.MySQL
	default:
		return fmt.Errorf("the database is %s; use SQLite, PostgreSQL, MySQL or MariaDB", name)
	}
	entities, err := bridge.Entities(g.az)
	if err != nil {
		return err
	}
	g.handler, g.callers = g.az.Handler(), newCallers(g.az, entities)
	if g.tables, err = newTables(db, g.az.Manifest(), entities); err != nil {
		return err
	}
	g.handedToRule = bridge.MarkRules(g.az)
	return errors.Join(g.registerReads(db), g.registerWrites(db))
}
