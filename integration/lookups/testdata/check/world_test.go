package check

import (
	"context"
	"database/sql"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/annotations"
	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/lookups/made/app"
	"github.com/waaseyaa/accessgen/integration/lookups/made/authz"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// users counts the accounts, whose ids begin at 0.
const users = 4

// A world is a database, and the Querier through which decisions read it.
type world struct {
	t  *testing.T
	db *testdb.DB
	// answers holds the rows of each query that was made, since the decisions repeat a few very often.
	answers map[string][]reflect.Value
}

func emptyWorld(t *testing.T, db *testdb.DB) *world {
	w := &world{t: t, db: db, answers: map[string][]reflect.Value{}}
	if db.Dialect == query.Postgres {
		// Tables with no statistics look large enough to compile queries for, which is slow.
		db.SetMaxOpenConns(1)
		db.Run(t, "SET jit = off")
		db.Run(t, "SET statement_timeout = '20s'")
	}
	for table, row := range map[string]any{
		"pages": app.Page{}, "projects": app.Project{}, "orgs": app.Org{}, "members": app.Member{}, "seats": app.Seat{},
		"grants": app.Grant{}, "teammates": app.Teammate{}, "tickets": app.Ticket{}, "queues": app.Queue{},
		"agents": app.Agent{},
	} {
		var columns []string
		for _, f := range stored(reflect.TypeOf(row)) {
			kind := map[string]string{"bool": "BOOLEAN", "string": "VARCHAR(20)", "DeletedAt": "TIMESTAMP NULL"}[f.Type.Name()]
			if kind == "" {
				kind = "BIGINT"
			}
			if f.Name == "ID" {
				kind += " PRIMARY KEY"
			}
			columns = append(columns, annotations.SnakeCase(f.Name)+" "+kind)
		}
		db.Run(t, "CREATE TABLE "+table+" ("+strings.Join(columns, ", ")+")")
	}
	return w
}

// stored returns the fields that are not relations.
func stored(row reflect.Type) (fields []reflect.StructField) {
	for f := range row.Fields() {
		if f.Tag.Get("waaseyaa") == "" {
			fields = append(fields, f)
		}
	}
	return fields
}

// seeded makes random rows. Some keys name no row, some rows repeat, and some ids are 0.
func seeded(t *testing.T, db *testdb.DB, seed uint64) *world {
	w, r := emptyWorld(t, db), rand.New(rand.NewPCG(seed, 1))
	oneIn := func(n int) bool { return r.IntN(n) == 0 }
	user := func() int64 { return r.Int64N(users) }
	slug := func() string { return string(rune('a' + r.IntN(4))) }
	// orNull stores half of GORM's zeros as NULL.
	orNull := func(n int64) any { return sql.NullInt64{Int64: n, Valid: n != 0 || oneIn(2)} }
	deleted := func() any { return gorm.DeletedAt{Time: time.Unix(1e9, 0), Valid: oneIn(5)} }
	for id := range int64(3) {
		// A slug is unique only among those that are open.
		w.insert("orgs", id+1, user(), string(rune('a'+id)), oneIn(4))
		w.insert("orgs", id+11, user(), slug(), true)
		for u := range int64(users) {
			if !oneIn(3) {
				w.insert("seats", id+1, u, oneIn(2))
			}
			if oneIn(3) {
				w.insert("teammates", id, u)
			}
		}
	}
	for id := range int64(7) {
		if id == 0 && seed%2 == 0 || id > 0 && id != 4 {
			w.insert("projects", id, r.Int64N(5), user(), oneIn(2), oneIn(3))
			w.insert("queues", id, orNull(r.Int64N(max(id, 1))), orNull(user()), deleted())
		}
		for u := range int64(users) {
			if oneIn(2) {
				w.insert("members", id, u, r.IntN(3), r.IntN(3))
			}
			if oneIn(2) {
				w.insert("agents", id*users+u+1, orNull(id), orNull(u), deleted())
			}
		}
	}
	for id := range int64(24) {
		maybe := func() any { return sql.NullInt64{Int64: r.Int64N(7), Valid: !oneIn(3)} }
		w.insert("pages", id+1, r.Int64N(7), user(), r.Int64N(7), maybe(), maybe(), oneIn(3), slug())
		w.insert("tickets", id+1, orNull(max(r.Int64N(9)-2, 0)))
		for range r.IntN(4) {
			toUser := oneIn(2)
			w.insert("grants", id+1, sql.NullInt64{Int64: user(), Valid: toUser},
				sql.NullInt64{Int64: r.Int64N(3), Valid: !toUser}, r.IntN(3), oneIn(3))
		}
	}
	return w
}

func (w *world) insert(table string, values ...any) {
	w.db.Run(w.t, w.bound("INSERT INTO "+table+" VALUES (?"+strings.Repeat(", ?", len(values)-1)+")"), values...)
}

// bound spells each placeholder as the database does.
func (w *world) bound(text string) string {
	pieces := strings.Split(text, "?")
	for i := 1; i < len(pieces); i++ {
		pieces[i] = w.db.Dialect.Placeholder(i) + pieces[i]
	}
	return strings.Join(pieces, "")
}

// Select implements [app.Querier].
func (w *world) Select(into any, table, where string, args ...any) error {
	list := reflect.ValueOf(into).Elem()
	row := list.Type().Elem()
	if row.Kind() == reflect.Pointer {
		row = row.Elem()
	}
	key := fmt.Sprintf("%s %s %#v", table, where, args)
	if _, known := w.answers[key]; !known {
		w.answers[key] = w.read(row, table, w.bound(where), args)
	}
	for _, found := range w.answers[key] {
		copied := reflect.New(row)
		if copied.Elem().Set(found); list.Type().Elem() == row {
			copied = copied.Elem()
		}
		list.Set(reflect.Append(list, copied))
	}
	return nil
}

// read returns the rows that pass a test. As GORM does, it leaves a field zero where its column is NULL.
func (w *world) read(row reflect.Type, table, where string, args []any) (found []reflect.Value) {
	rows, err := w.db.QueryContext(w.t.Context(), "SELECT * FROM "+table+" WHERE "+where, args...)
	if err != nil {
		w.t.Fatalf("%v\n%s\n%v", err, where, args)
	}
	defer rows.Close()
	for rows.Next() {
		var targets []any
		for _, f := range stored(row) {
			targets = append(targets, reflect.New(reflect.PointerTo(f.Type)).Interface())
		}
		if err := rows.Scan(targets...); err != nil {
			w.t.Fatal(err)
		}
		v := reflect.New(row).Elem()
		for i, f := range stored(row) {
			if read := reflect.ValueOf(targets[i]).Elem(); !read.IsNil() {
				v.FieldByIndex(f.Index).Set(read.Elem())
			}
		}
		found = append(found, v)
	}
	if err := rows.Err(); err != nil {
		w.t.Fatal(err)
	}
	return found
}

func (w *world) context() context.Context {
	return context.WithValue(w.t.Context(), app.EngineKey{}, w)
}

func (w *world) access(store app.Store) *authz.Access {
	az, err := authz.New(authz.Policies{
		PagePolicy: app.NewPagePolicy(store), ProjectPolicy: &app.ProjectPolicy{Store: store},
		TicketPolicy: &app.TicketPolicy{Store: store},
	})
	if err != nil {
		w.t.Fatal(err)
	}
	return az
}
