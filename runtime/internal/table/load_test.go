package table

import (
	"context"
	"database/sql"
	"errors"
	"reflect"
	"testing"

	"github.com/waaseyaa/accessgen/runtime/manifest"
	"github.com/waaseyaa/accessgen/runtime/query"
)

var errQueried = errors.New("queried")

type noDatabase struct{}

func (noDatabase) QueryContext(context.Context, string, ...any) (*sql.Rows, error) {
	return nil, errQueried
}

func TestChildrenOfAZeroKeyAreLoadedAsTheORMWould(t *testing.T) {
	type seat struct{ Code string }
	type project struct {
		Code  string
		Seats []seat
	}
	for _, c := range []struct {
		orm, code     string
		isID, queries bool
	}{{"gorm", "", false, false}, {"gorm", "a", false, true}, {"gorm", "", true, true}, {"", "", false, true}} {
		columns := []manifest.Column{{Name: "code", Go: "Code", Holds: "string", Key: c.isID}}
		seats := manifest.Relation{
			Go: "Seats", Kind: "hasmany", Target: "seat", Table: "seats", Column: "code", TargetColumn: "code",
		}
		projects, err := New([]manifest.Table{
			{Type: "project", ORM: c.orm, Columns: columns, Relations: []manifest.Relation{seats}},
			{Type: "seat", ORM: c.orm, Columns: columns},
		}, "project", reflect.TypeFor[project]())
		if err != nil {
			t.Fatal(err)
		}
		rows := []reflect.Value{reflect.ValueOf(&project{Code: c.code}).Elem()}
		plan, err := projects.Plan("projects", Needs{nil, {{Relation: "Seats"}}}, []int{1}, 0)
		if err != nil {
			t.Fatal(err)
		}
		if err = plan.Load(t.Context(), noDatabase{}, query.SQLite, rows); errors.Is(err, errQueried) != c.queries {
			t.Errorf("%+v: the error is %v", c, err)
		}
	}
}
