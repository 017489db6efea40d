// Package database keeps all of the CMS's state, sessions included, in SQLite or PostgreSQL, so
// that any number of processes can serve one site.
package database

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib" // The "pgx" driver.
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/waaseyaa/accessgen/runtime/query"
)

const connections = 10

// DB is a pool of connections. It replaces those that break, so it outlives an outage.
type DB struct {
	*sql.DB
	Dialect query.Dialect
}

// Open opens a postgres:// URL or the path of a SQLite file. Call [DB.Install] next.
func Open(ctx context.Context, source string) (db *DB, err error) {
	switch scheme, _, isURL := strings.Cut(source, "://"); {
	case isURL && (scheme == "postgres" || scheme == "postgresql"):
		db = &DB{Dialect: query.Postgres}
		db.DB, err = sql.Open("pgx", source)
	case isURL || source == "" || source == ":memory:":
		return nil, errors.New("give the path of a SQLite file, or a postgres:// URL")
	default:
		db = &DB{Dialect: query.SQLite}
		db.DB, err = openSQLite(source)
	}
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	if err := db.connect(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func openSQLite(path string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	// SQLite would let every user of the machine read the hashes and the cookie key.
	if file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600); err == nil {
		_ = file.Close() // Nothing was written.
	} else if !errors.Is(err, os.ErrExist) {
		return nil, err
	}
	const options = "_pragma=busy_timeout(10000)&_pragma=journal_mode(wal)&_pragma=foreign_keys(on)&_txlock=immediate"
	return sql.Open("sqlite", "file:"+url.PathEscape(filepath.ToSlash(path))+"?"+options)
}

// connect tries again while SQLite is busy: turning a new file to WAL does not wait for a process
// that is doing the same.
func (db *DB) connect(ctx context.Context) error {
	for {
		err := db.PingContext(ctx)
		if e, ok := errors.AsType[*sqlite.Error](err); !ok || e.Code()&0xff != sqlite3.SQLITE_BUSY {
			return err
		}
		time.Sleep(20 * time.Millisecond)
	}
}
