package main

// This file opens the database, and puts list conditions into sqlc's queries.

import (
	"context"
	"database/sql"
	_ "embed"
	"errors"
	"net/url"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/waaseyaa/accessgen/examples/projects/authz"
	"github.com/waaseyaa/accessgen/examples/projects/db"
	"github.com/waaseyaa/accessgen/runtime/query"
	_ "modernc.org/sqlite"
)

var (
	//go:embed schema.sql
	schema string
	//go:embed seed.sql
	seed string
)

type database struct {
	pool    *sql.DB
	dialect query.Dialect
}

// openDatabase creates what is missing. It refuses a database in which a list could disagree with a decision.
func openDatabase(ctx context.Context, source string) (database, error) {
	pool, dialect, err := connect(source)
	if err != nil {
		return database{}, err
	}
	pool.SetMaxOpenConns(10)
	if err = migrate(ctx, pool); err == nil {
		err = authz.CheckListSchema(ctx, pool, dialect)
	}
	if err != nil {
		return database{}, errors.Join(err, pool.Close())
	}
	return database{pool, dialect}, nil
}

func connect(source string) (*sql.DB, query.Dialect, error) {
	if !strings.HasPrefix(source, "postgres://") && !strings.HasPrefix(source, "postgresql://") {
		const options = "?_pragma=foreign_keys(1)&_pragma=busy_timeout(10000)"
		pool, err := sql.Open("sqlite", "file:"+url.PathEscape(source)+options)
		return pool, query.SQLite, err
	}
	config, err := pgx.ParseConfig(source)
	if err != nil {
		return nil, query.Postgres, err
	}
	// PostgreSQL overrates the cost of a recursive query, and then takes longer to compile a list than to run it.
	config.RuntimeParams["jit"] = "off"
	return stdlib.OpenDB(*config), query.Postgres, nil
}

// migrate creates the tables, and seeds them if there are no users.
func migrate(ctx context.Context, pool *sql.DB) error {
	tx, err := pool.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // After Commit, this does nothing.
	if _, err := tx.ExecContext(ctx, schema); err != nil {
		return err
	}
	users, err := db.New(tx).ListUsers(ctx)
	if err == nil && len(users) == 0 {
		_, err = tx.ExecContext(ctx, seed)
	}
	if err != nil {
		return err
	}
	return tx.Commit()
}

// where returns queries that have cond in place of their mark for the table. Use it only for queries with that mark.
func (d database) where(table string, cond query.Cond) *db.Queries {
	return db.New(filtered{d.pool, d.dialect, table, cond})
}

type filtered struct {
	db.DBTX
	dialect query.Dialect
	table   string
	cond    query.Cond
}

func (f filtered) QueryContext(ctx context.Context, statement string, args ...any) (*sql.Rows, error) {
	statement, args = f.cond.Fill(f.dialect, f.table, statement, args...)
	return f.DBTX.QueryContext(ctx, statement, args...)
}
