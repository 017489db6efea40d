package lists

import (
	"context"
	"database/sql"
	"fmt"
	"testing"

	"github.com/waaseyaa/accessgen/bench/internal/benchdb"
)

const (
	tableRows = 1_000_000
	tenants   = 500
	// Each tenant has ten authors, of whom four publish. One of the others sees half of its posts.
	visibleRows = tableRows / tenants / 2
)

func run(tb testing.TB, db *sql.DB, statement string) {
	tb.Helper()
	if _, err := db.ExecContext(context.Background(), statement); err != nil {
		tb.Fatalf("%v\n%s", err, statement)
	}
}

// A filler makes tables whose primary keys have the given type, fills them, and lists their names.
type filler func(tb testing.TB, db *sql.DB, idType string) (tables string)

// fillPosts spreads each tenant's posts evenly over the table.
func fillPosts(tb testing.TB, db *sql.DB, idType string) string {
	run(tb, db, "CREATE TABLE posts (id "+idType+` PRIMARY KEY, tenant_id BIGINT NOT NULL, author_id BIGINT NOT NULL,
		published BOOLEAN NOT NULL, title TEXT NOT NULL)`)
	run(tb, db, fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %[1]d)
		INSERT INTO posts
		SELECT i, i %% %[2]d, i %% %[2]d * 10 + i / %[2]d %% 10, i / %[2]d %% 10 < 4, 'Post number ' || i FROM n`,
		tableRows, tenants))
	run(tb, db, "CREATE INDEX posts_by_tenant ON posts (tenant_id, id)")
	return "posts"
}

func openSQLite(tb testing.TB, fill filler) *sql.DB {
	db := benchdb.SQLite(tb)
	fill(tb, db, "INTEGER")
	run(tb, db, "ANALYZE")
	return db
}

func openPostgres(tb testing.TB, fill filler) *sql.DB {
	db := benchdb.Postgres(tb)
	run(tb, db, "VACUUM ANALYZE "+fill(tb, db, "BIGINT"))
	return db
}
