// Package officedb gives a test a migrated and seeded database of the office application.
package officedb

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"
	"time"

	"gorm.io/driver/mysql"
	"gorm.io/driver/postgres"
	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/waaseyaa/accessgen/integration/guard/internal/authz"
	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// Kinds are the four databases.
var Kinds = []struct {
	Name string
	Open func(testing.TB) *testdb.DB
}{{"sqlite", testdb.SQLite}, {"postgres", testdb.Postgres}, {"mysql", testdb.MySQL}, {"mariadb", testdb.MariaDB}}

// Tables are all of the application's tables.
var Tables = []string{
	"orgs", "memberships", "folders", "docs", "comments", "tags", "doc_tags", "memos", "bans", "events",
}

// A DB is one database, with two handles that share a pool and no callbacks.
type DB struct {
	Pool    *sql.DB
	Dialect query.Dialect
	// ORM is the application's handle, which lookups use too. A test guards it with ORM.Use(gormauth.New(db.Az)).
	ORM *gorm.DB
	// Plain is never guarded, and shows what is really stored.
	Plain *gorm.DB
	Az    *authz.Access
}

// Each runs test on a new seeded database of each kind. Migrating is slow, so use [DB.Reset] between cases.
func Each(t *testing.T, test func(*testing.T, *DB)) {
	t.Helper()
	for _, kind := range Kinds {
		t.Run(kind.Name, func(t *testing.T) { test(t, Open(t, kind.Open(t))) })
	}
}

// Open migrates and seeds an empty database. It makes no foreign keys, so a row's parent may be missing.
func Open(t testing.TB, empty *testdb.DB) *DB {
	t.Helper()
	db := Connect(t, empty.DB, empty.Dialect)
	must(t, db.Plain.AutoMigrate(&office.Org{}, &office.Membership{}, &office.Folder{}, &office.Doc{},
		&office.Comment{}, &office.Tag{}, &office.Memo{}, &office.Ban{}, &office.Event{}))
	db.Reset(t)
	return db
}

// Connect makes new handles and policies for a database, as another process of the application would.
func Connect(t testing.TB, pool *sql.DB, dialect query.Dialect) *DB {
	t.Helper()
	db := &DB{Pool: pool, Dialect: dialect}
	db.ORM, db.Plain = db.Handle(t), db.Handle(t)
	store := &office.Store{DB: db.ORM}
	var err error
	db.Az, err = authz.New(authz.Policies{
		CommentPolicy: &office.CommentPolicy{Store: store},
		TagPolicy:     &office.TagPolicy{Store: store},
	})
	must(t, err)
	return db
}

// Now is the time of every write, so that two databases that were written alike are equal.
var Now = time.Date(2024, 5, 6, 7, 8, 9, 0, time.UTC)

// Handle opens a further unguarded handle. Each option may change its configuration.
func (db *DB) Handle(t testing.TB, options ...func(*gorm.Config)) *gorm.DB {
	t.Helper()
	dialector := sqlite.New(sqlite.Config{Conn: db.Pool})
	switch db.Dialect {
	case query.Postgres:
		dialector = postgres.New(postgres.Config{Conn: db.Pool})
	case query.MySQL:
		dialector = mysql.New(mysql.Config{Conn: db.Pool})
	}
	config := &gorm.Config{
		Logger: logger.Discard, NowFunc: func() time.Time { return Now },
		DisableForeignKeyConstraintWhenMigrating: true,
	}
	for _, option := range options {
		option(config)
	}
	orm, err := gorm.Open(dialector, config)
	must(t, err)
	return orm
}

// Reset puts back the rows of [Seed].
func (db *DB) Reset(t testing.TB) {
	t.Helper()
	db.Fill(t, Seed())
}

// Fill replaces all rows. New rows then get ids that none of these has, though not the same ids each time.
func (db *DB) Fill(t testing.TB, rows Rows) {
	t.Helper()
	must(t, db.Plain.Session(&gorm.Session{SkipHooks: true}).Transaction(func(tx *gorm.DB) error {
		for _, table := range Tables {
			must(t, tx.Exec("DELETE FROM "+table).Error)
		}
		insert(t, tx, rows.Orgs)
		insert(t, tx, rows.Memberships)
		insert(t, tx, rows.Folders)
		insert(t, tx, rows.Docs)
		insert(t, tx, rows.Comments)
		insert(t, tx, rows.Tags)
		insert(t, tx, rows.DocTags)
		insert(t, tx, rows.Memos)
		insert(t, tx, rows.Bans)
		if db.Dialect != query.Postgres {
			return nil
		}
		// Only PostgreSQL does not move its counter past an id that an insert gave.
		return tx.Exec(`SELECT setval(oid, 1000) FROM pg_class
			WHERE relkind = 'S' AND relnamespace = current_schema()::regnamespace`).Error
	}))
}

func insert[T any](t testing.TB, tx *gorm.DB, rows []T) {
	t.Helper()
	if len(rows) > 0 {
		must(t, tx.Create(&rows).Error)
	}
}

// Dump prints every row of every table, one a line, to compare before and after a refusal.
func (db *DB) Dump(t testing.TB) string {
	t.Helper()
	return Dump(t, db.Plain)
}

// Dump is [DB.Dump] through any handle that may read everything, such as a transaction.
func Dump(t testing.TB, orm *gorm.DB) string {
	t.Helper()
	var out strings.Builder
	for _, table := range Tables {
		var rows []map[string]any
		must(t, orm.Table(table).Order("1, 2").Find(&rows).Error)
		for _, row := range rows {
			fmt.Fprintln(&out, table, row)
		}
	}
	return out.String()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
