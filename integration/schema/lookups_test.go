package schema_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/schema/internal/wikiauthz"
	"github.com/waaseyaa/accessgen/runtime/query"
	"github.com/waaseyaa/accessgen/runtime/schema"
)

// wikiTables holds just what the rules read.
var wikiTables = map[string]string{
	"pages": "id BIGINT PRIMARY KEY, project_id BIGINT NOT NULL, slug VARCHAR(20) NOT NULL UNIQUE, " +
		"draft BOOLEAN NOT NULL, locked BOOLEAN NOT NULL",
	"pins":     "page_id BIGINT PRIMARY KEY",
	"projects": "id BIGINT PRIMARY KEY, public BOOLEAN NOT NULL",
	"leases":   "page_id BIGINT NOT NULL, state VARCHAR(20) NOT NULL, ended TIMESTAMP NULL",
	"holds":    "page_id BIGINT NOT NULL, released BOOLEAN NOT NULL",
}

func TestLookups(t *testing.T) {
	for name, open := range map[string]func(testing.TB) *testdb.DB{
		"sqlite": testdb.SQLite, "postgres": testdb.Postgres, "mysql": testdb.MySQL, "mariadb": testdb.MariaDB,
	} {
		t.Run(name, func(t *testing.T) {
			db := open(t)
			for table, columns := range wikiTables {
				db.Run(t, "CREATE TABLE "+table+" ("+columns+")")
			}
			unreadParts(t, db)
			changedTables(t, db)
			sharedKeys(t, db)
		})
	}
}

// unreadParts checks that only CheckSchema asks for what no rule reads.
func unreadParts(t *testing.T, db *testdb.DB) {
	expect(t, db, "sound")
	var places []string
	for _, m := range mismatches(t, wikiauthz.CheckSchema(t.Context(), db, db.Dialect)) {
		places = append(places, strings.TrimSuffix(m.Table+"."+m.Column, "."))
	}
	want := []string{
		"covers", "leases.note", "old_projects", "pages.author_name", "pages.cover_id", "pins.note",
		"projects.code", "projects.locked",
	}
	if slices.Sort(places); !slices.Equal(places, want) {
		t.Errorf("CheckSchema reports %q, want %q", places, want)
	}
}

func changedTables(t *testing.T, db *testdb.DB) {
	for _, c := range []struct{ name, table, old, replacement, rows, want string }{
		{"a lookup's key", "leases", "page_id", "doc_id", "", "leases.page_id: there is no such column"},
		{"read by where", "leases", "ended", "over_at", "", "leases.ended: there is no such column"},
		{"read of a found row", "projects", "BOOLEAN NOT NULL", "BOOLEAN", "", "projects.public: it allows NULL"},
		{"a relation's key", "pins", "page_id", "doc_id", "", "pins.page_id: there is no such column"},
		{"read by Create alone", "pages", "draft", "rough", "", "pages.draft: there is no such column"},
		{"promoted", "pages", "locked", "frozen", "", "pages.locked: there is no such column"},
		{
			"no index", "pages", " UNIQUE", "", "",
			"pages.slug: the lookup wiki.Store.Page finds one row, and (slug) is not a unique key",
		},
		{"no primary key", "projects", "PRIMARY KEY", "NOT NULL", "(1, TRUE), (2, TRUE)", ""},
		{"a repeated id", "projects", "PRIMARY KEY", "NOT NULL", "(1, TRUE), (1, TRUE)", "projects.id: "},
	} {
		db.Run(t, "DROP TABLE "+c.table)
		db.Run(t, "CREATE TABLE "+c.table+" ("+strings.Replace(wikiTables[c.table], c.old, c.replacement, 1)+")")
		if c.rows != "" {
			db.Run(t, "INSERT INTO "+c.table+" VALUES "+c.rows)
		}
		expect(t, db, c.name, c.want)
		db.Run(t, "DROP TABLE "+c.table)
		db.Run(t, "CREATE TABLE "+c.table+" ("+wikiTables[c.table]+")")
	}
}

// sharedKeys checks the keys that are unique only among the rows that pass where=.
func sharedKeys(t *testing.T, db *testdb.DB) {
	lend := func(page string, ended time.Time) {
		db.Run(t, "INSERT INTO leases VALUES ("+page+", 'signed', "+db.Dialect.Placeholder(1)+")", ended)
	}
	db.Run(t, "INSERT INTO leases VALUES (1, 'signed', NULL), (1, 'offered', NULL), (2, 'signed', NULL)")
	lend("1", time.Date(1999, 1, 1, 0, 0, 0, 0, time.UTC))
	lend("2", time.Date(1999, 1, 1, 0, 0, 0, 0, time.UTC))
	expect(t, db, "one current lease for each page")

	partial := db.Dialect != query.MySQL
	if partial {
		// It covers fewer rows than pass Current, so it does not settle the question.
		db.Run(t, "CREATE UNIQUE INDEX open_lease ON leases (page_id) WHERE state = 'signed' AND ended IS NULL")
	}
	lend("2", time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC))
	expect(t, db, "two current leases", "leases.page_id: the lookup wiki.Store.Lease finds one row, and several "+
		"have the same key and pass Current")
	db.Run(t, "DELETE FROM leases")

	db.Run(t, "INSERT INTO holds VALUES (1, TRUE), (1, FALSE)")
	expect(t, db, "an unexported method", "holds.page_id: the lookup wiki.Store.Hold finds one row, and several "+
		"have the same key, of which it cannot be told")
	if partial {
		db.Run(t, "CREATE UNIQUE INDEX one_hold ON holds (page_id) WHERE NOT released")
		expect(t, db, "an unexported method, with a partial index")
	}
}

// expect checks that CheckListSchema reports one mismatch that starts with each text that is not empty, and that
// CheckSchema reports those too.
func expect(t *testing.T, db *testdb.DB, name string, want ...string) {
	t.Helper()
	want = slices.DeleteFunc(want, func(text string) bool { return text == "" })
	got := mismatches(t, wikiauthz.CheckListSchema(t.Context(), db, db.Dialect))
	all := mismatches(t, wikiauthz.CheckSchema(t.Context(), db, db.Dialect))
	if !slices.EqualFunc(got, want, func(m schema.Mismatch, text string) bool {
		return strings.HasPrefix(m.String(), text) && slices.Contains(all, m)
	}) {
		t.Errorf("%s: got %q, want %q; CheckSchema reports %q", name, got, want, all)
	}
}

func mismatches(t *testing.T, err error) []schema.Mismatch {
	t.Helper()
	if found, ok := errors.AsType[*schema.Error](err); ok {
		return found.Mismatches
	}
	if err != nil {
		t.Fatal(err)
	}
	return nil
}
