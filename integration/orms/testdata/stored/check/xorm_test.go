package check

import (
	"database/sql"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"xorm.io/xorm"
	"xorm.io/xorm/caches"
	"xorm.io/xorm/core"
	"xorm.io/xorm/dialects"
	"xorm.io/xorm/names"
	"xorm.io/xorm/schemas"
	"xorm.io/xorm/tags"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/orms/made/app"
	"github.com/waaseyaa/accessgen/integration/orms/made/authz"
	"github.com/waaseyaa/accessgen/integration/orms/made/seeded"
	"github.com/waaseyaa/accessgen/runtime/manifest"
	"github.com/waaseyaa/accessgen/runtime/query"
)

func TestParser(t *testing.T) {
	mappers := map[string]names.Mapper{
		"snake": names.SnakeMapper{}, "gonic": names.GonicMapper{}, "same": names.SameMapper{},
	}
	dialect, err := dialects.OpenDialect("sqlite", "test.db")
	must(t, err)
	tables, compared := readManifest(t).Tables, 0
	for model, name := range seeded.Mappers {
		parser := tags.NewParser("xorm", dialect, mappers[name], mappers[name], caches.NewManager())
		theirs, err := parser.Parse(reflect.ValueOf(model))
		must(t, err)
		ours := tables[slices.IndexFunc(tables, func(t manifest.Table) bool {
			return strings.HasSuffix(t.Type, "/seeded."+theirs.Type.Name())
		})]
		got, want := []string{ours.Name}, []string{theirs.Name}
		for _, c := range ours.Columns {
			got = append(got, fmt.Sprintln(c.Go, c.Name, c.Key, c.Default, c.NoInsert, c.NoRead, c.Stamp, c.NullAsZero))
		}
		for _, c := range theirs.Columns() {
			// Under a prefix, xorm gives each part of a key the same name, and so they are one column.
			if theirs.GetColumn(c.Name) != c {
				continue
			}
			stamp, kind := "", theirs.Type.FieldByIndex(c.FieldIndex).Type.Kind()
			switch {
			case c.IsDeleted:
				stamp = "delete"
			case c.IsUpdated:
				stamp = "update"
			case c.IsCreated:
				stamp = "create"
			}
			want = append(want, fmt.Sprintln(c.FieldName, c.Name, c.IsPrimaryKey, c.IsAutoIncrement,
				c.MapType == schemas.ONLYFROMDB, c.MapType == schemas.ONLYTODB, stamp,
				c.Nullable && kind != reflect.Pointer && kind != reflect.Slice))
		}
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) {
			t.Errorf("%s, with the %s mapper:\n got %v\nwant %v", ours.Type, name, got, want)
		}
		compared += len(want)
	}
	t.Log(compared, "tables and columns were compared")
}

func TestXorm(t *testing.T) {
	az, err := authz.New(authz.Policies{})
	must(t, err)
	eachDatabase(t, func(t *testing.T, db *testdb.DB) {
		// xorm parses the address for the name of the database, and uses the pool that it is handed.
		source := map[query.Dialect][2]string{
			query.SQLite: {"sqlite", "test.db"}, query.Postgres: {"pgx", "postgres:///test"},
			query.MySQL: {"mysql", "/test"},
		}[db.Dialect]
		x, err := xorm.NewEngineWithDB(source[0], source[1], core.FromDB(db.DB))
		must(t, err)
		if db.Dialect == query.Postgres {
			var own string
			must(t, db.QueryRow("SELECT current_schema()").Scan(&own))
			x.SetSchema(own)
		}
		x.SetMapper(names.GonicMapper{})
		x.SetTZDatabase(time.UTC)
		app.Engine = x
		must(t, x.CreateTables(new(app.Repo), new(app.Ban), new(app.Grant), new(app.OrgUser)))
		must(t, x.CreateUniques(new(app.Grant)))
		early, late := app.Noon.Add(-time.Second), app.Noon.Add(time.Second)
		for _, row := range []any{
			&app.Repo{},
			&app.Repo{
				OwnerID: 1, HTMLTitle: "a", Private: true, Rank: new(0), Note: sql.NullString{String: "a", Valid: true},
				Opens: early, Topics: []string{"a"}, Teams: []int64{1}, Settings: app.Settings{Level: 1}, Kind: "A",
				Secret: "s", Local: early, Key: uuid.UUID{1},
			},
			&app.Repo{OwnerID: 2, HTMLTitle: "b", Rank: new(1), Opens: late, Topics: []string{"b"}, Secret: "s"},
			&app.Repo{Opens: app.Noon, Topics: []string{}, Teams: []int64{}, Local: late},
			&app.Ban{RepoID: 1}, &app.Ban{RepoID: 2}, &app.Ban{RepoID: 3},
			&app.Grant{RepoID: 1, UserID: 1, Mode: 1}, &app.Grant{RepoID: 2, UserID: 1, Mode: 1},
			&app.Grant{RepoID: 3, UserID: 1, Mode: 1}, &app.Grant{RepoID: 4, UserID: 1},
		} {
			_, err := x.Insert(row)
			must(t, err)
		}
		// In each table the first row's stamp is NULL, the second's is zero, and the third is deleted.
		db.Run(t, "UPDATE ban SET removed = NULL WHERE id = 1")
		db.Run(t, "UPDATE ban SET removed = 0 WHERE id = 2")
		db.Run(t, "UPDATE repo_grants SET gone = '0001-01-01 00:00:00' WHERE id = 2")
		for _, model := range []any{new(app.Ban), new(app.Grant)} {
			_, err = x.ID(3).Delete(model)
			must(t, err)
		}
		db.Run(t, "INSERT INTO org_user (org_id, gone) VALUES (1, NULL), (2, 5)")
		db.Run(t, "INSERT INTO repo (is_private, stars) VALUES (NULL, NULL)")

		for _, unscoped := range []bool{false, true} {
			var repos []*app.Repo
			must(t, x.OrderBy("id").Find(&repos))
			for _, r := range repos {
				r.Bans, r.Grants = []app.Ban{}, []app.Grant{}
				for _, rows := range []any{&r.Bans, &r.Grants} {
					session := x.Where("repo_id = ?", r.ID)
					if unscoped {
						session = session.Unscoped()
					}
					must(t, session.Find(rows))
				}
			}
			agree(t, az, az.Repo.Candidates, repos, func(cond query.Cond) (ids []int64) {
				where, args := cond.SQL(db.Dialect, query.Table("repo"), query.QuestionMarks())
				must(t, x.Table("repo").Cols("id").And(where, args...).OrderBy("id").Find(&ids))
				return ids
			})
		}
		checkSchema(t, db, "repo", "ban", "repo_grants", "org_user")
	})
}
