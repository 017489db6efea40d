package check

import (
	"database/sql"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/random/made/app"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// dice draws from few values, so that they often meet.
type dice struct{ *rand.Rand }

func one[T any](d dice, among ...T) T { return among[d.IntN(len(among))] }

func some[T any](d dice, draw func() T) (list []T) {
	for range d.IntN(4) {
		list = append(list, draw())
	}
	return list
}

func maybe[T any](d dice, v T) *T { return one(d, &v, &v, nil) }

func (d dice) flag() bool     { return d.IntN(2) == 0 }
func (d dice) number() int64  { return one[int64](d, -1, 0, 1, 1, 2, 2, 3, 70000, 1<<40) }
func (d dice) float() float64 { return one(d, -1, 0, 0.1, 1.5, 2) }
func (d dice) text() string {
	return one(d, "", "a", "a", "A", "a ", "ab", "b", "é", "e", "0", "1", "2", "01", "a%", "_", `'\`, "😀")
}

func (d dice) stored() time.Time {
	if d.IntN(8) == 0 {
		return time.Time{}
	}
	return app.Epoch.Add(one(d, 0, 0, time.Microsecond, -time.Microsecond, 500*time.Millisecond, time.Second, -time.Hour))
}

// fine returns a time in any zone, which may lie between two that a column can hold.
func (d dice) fine() time.Time {
	at := app.Epoch.Add(one(d, 0, 0, 1, -1, 500, 999, 1000, -1000, 1001, time.Second))
	return at.In(one(d, time.UTC, time.FixedZone("east", 5*3600)))
}

func (d dice) row(id int64) app.Cols {
	c := app.Cols{
		ID: id, Bundle: one(d, "page", "post", "note"), I: d.number(), J: d.number(), U: one[uint32](d, 0, 1, 2, 1<<31),
		Level: app.Level(d.IntN(4) - 1), F: d.float(), S: d.text(), T: d.text(), State: app.State(d.text()),
		B: d.flag(), Flag: app.Flag(d.flag()), At: d.stored(), To: d.stored(),
		PI: maybe(d, d.number()), PS: maybe(d, d.text()), PB: maybe(d, d.flag()), PT: maybe(d, d.stored()),
	}
	c.NI = one(d, sql.NullInt64{}, sql.NullInt64{Int64: d.number(), Valid: true})
	c.NS = one(d, sql.Null[string]{}, sql.Null[string]{V: d.text(), Valid: true})
	c.NB = one(d, sql.NullBool{}, sql.NullBool{Bool: d.flag(), Valid: true})
	c.NT = one(d, sql.NullTime{}, sql.NullTime{Time: d.stored(), Valid: true})
	return c
}

func (d dice) accounts() []access.Account {
	accounts := []access.Account{nil, (*app.User)(nil), app.Bot{ID: 1}, &app.User{}}
	for range 6 {
		accounts = append(accounts, &app.User{
			ID: one(d, access.IntID(1), access.IntID(d.number()), access.StringID(d.text())), Roles: some(d, d.text),
			Perms: some(d, func() string { return one(d, "admin", "edit page", "edit post", "view note", "update page") }),
			N:     d.number(), Level: app.Level(d.IntN(3)), F: d.float(), Name: d.text(), Staff: d.flag(),
			Since: d.fine(), Until: maybe(d, d.fine()), Teams: some(d, d.number),
			States: some(d, func() app.State { return app.State(d.text()) }),
			Org:    maybe(d, app.Org{ID: d.number(), Name: d.text()}), Grants: one(d, nil, map[string]bool{"page": true}),
		})
	}
	return accounts
}

func fill(t *testing.T, db *testdb.DB, rows []app.Cols) {
	stamp := map[query.Dialect]string{query.SQLite: "DATETIME", query.Postgres: "TIMESTAMPTZ", query.MySQL: "DATETIME(6)"}[db.Dialect]
	var columns, marks []string
	for column := range strings.SplitSeq("id BIGINT,bundle TEXT,i BIGINT,j BIGINT,u BIGINT,level SMALLINT,f DOUBLE PRECISION,s TEXT,t VARCHAR(9),"+
		"state TEXT,b BOOLEAN,flag BOOLEAN,at @,to @,pi BIGINT,ps TEXT,pb BOOLEAN,pt @,ni BIGINT,ns TEXT,nb BOOLEAN,nt @", ",") {
		name, kind, _ := strings.Cut(strings.Replace(column, "@", stamp, 1), " ")
		columns, marks = append(columns, db.Dialect.Quote(name)+" "+kind), append(marks, db.Dialect.Placeholder(len(marks)+1))
	}
	db.Run(t, "CREATE TABLE things ("+strings.Join(columns, ", ")+")")
	for _, c := range rows {
		db.Run(t, "INSERT INTO things VALUES ("+strings.Join(marks, ", ")+")",
			c.ID, c.Bundle, c.I, c.J, c.U, c.Level, c.F, c.S, c.T, c.State, c.B, c.Flag, c.At, c.To, c.PI, c.PS, c.PB, c.PT, c.NI, c.NS, c.NB, c.NT)
	}
}
