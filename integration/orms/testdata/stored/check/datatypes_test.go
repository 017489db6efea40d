package check

import (
	"net/url"
	"reflect"
	"testing"

	"gorm.io/datatypes"
	"gorm.io/driver/mysql"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/migrator"
	"gorm.io/gorm/schema"
	"gorm.io/gorm/utils/tests"

	"github.com/waaseyaa/accessgen/integration/internal/testdb"
	"github.com/waaseyaa/accessgen/integration/orms/made/app"
	"github.com/waaseyaa/accessgen/integration/orms/made/authz"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// sqlite stands for GORM's driver, which needs cgo. The types of datatypes choose their columns by its name.
type sqlite struct{ tests.DummyDialector }

func (sqlite) Name() string { return "sqlite" }

func (d sqlite) Migrator(db *gorm.DB) gorm.Migrator {
	return migrator.Migrator{Config: migrator.Config{DB: db, Dialector: d}}
}

func (sqlite) DataTypeOf(f *schema.Field) string {
	usual := map[schema.DataType]string{
		schema.Bool: "numeric", schema.Int: "integer", schema.Float: "real", schema.String: "text",
		schema.Time: "datetime",
	}
	if name, ok := usual[f.DataType]; ok {
		return name
	}
	return string(f.DataType)
}

func item(id int64) *app.Item {
	key := map[int64]string{1: "a", 2: "b"}[id]
	day := datatypes.Date(app.Noon.AddDate(0, 0, int(id-1)))
	return &app.Item{
		ID: id, Raw: datatypes.JSON(`["` + key + `"]`), Meta: datatypes.JSONMap{key: true, "list": []any{"x"}},
		Sharing: datatypes.NewJSONType(app.Sharing{Public: id == 1, Readers: []int64{id}}),
		Roles:   datatypes.NewJSONType(map[string]int{key: 1}), Tags: []string{key}, Day: day, Ends: &day,
		At: datatypes.NewTime(int(id), 0, 0, 0), Owner: datatypes.UUID{byte(id)}, Token: datatypes.BinUUID{byte(id)},
		Link: datatypes.URL{Scheme: "https", Host: key, User: url.User("u")}, Name: datatypes.NewNull(key),
		Level: datatypes.NewNull(id), Flag: datatypes.NewNull(id == 1), Score: datatypes.NewNull(float64(id)),
		Seen: datatypes.NewNull(app.Noon.AddDate(0, 0, int(id-1))),
	}
}

func TestDatatypes(t *testing.T) {
	az, err := authz.New(authz.Policies{})
	must(t, err)
	eachDatabase(t, func(t *testing.T, db *testdb.DB) {
		orm, err := gorm.Open(map[query.Dialect]gorm.Dialector{
			query.SQLite: sqlite{}, query.Postgres: postgres.New(postgres.Config{Conn: db.DB}),
			query.MySQL: mysql.New(mysql.Config{Conn: db.DB}),
		}[db.Dialect], &gorm.Config{ConnPool: db.DB})
		must(t, err)
		if db.Dialect == query.SQLite {
			must(t, orm.Migrator().CreateTable(new(app.Item)))
		} else {
			must(t, orm.AutoMigrate(new(app.Item)))
		}
		// MySQL refuses the zero date.
		for _, row := range []*app.Item{item(1), item(2), {ID: 3, Day: item(1).Day}} {
			must(t, orm.Create(row).Error)
		}
		db.Run(t, "INSERT INTO items (id) VALUES (4)")
		var items []*app.Item
		must(t, orm.Order("id").Find(&items).Error)
		agree(t, az, az.Item.Candidates, items, func(cond query.Cond) (ids []int64) {
			where, args := cond.SQL(db.Dialect, query.Table("items"), query.QuestionMarks())
			must(t, orm.Table("items").Where(where, args...).Order("id").Pluck("id", &ids).Error)
			return ids
		})
		checkSchema(t, db, "items")
	})
}

func TestClone(t *testing.T) {
	az, err := authz.New(authz.Policies{})
	must(t, err)
	original := item(1)
	clone := az.Item.Clone(original)
	if !reflect.DeepEqual(clone, original) {
		t.Errorf("the clone is %+v", clone)
	}
	clone.Raw[2], clone.Tags[0], clone.Meta["list"].([]any)[0], *clone.Ends = 'z', "z", "z", datatypes.Date{}
	clone.Sharing.Data().Readers[0], clone.Roles.Data()["a"], *clone.Link.User = 9, 9, *url.User("z")
	if !reflect.DeepEqual(original, item(1)) {
		t.Errorf("a change to the clone reached the original: %+v", original)
	}
}
