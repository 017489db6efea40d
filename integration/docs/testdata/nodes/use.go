package nodes

import (
	"context"
	"database/sql"
	"testing"

	"example.com/manual/nodes/authz"
	"example.com/manual/nodes/cms"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/accesstest"
	"github.com/waaseyaa/accessgen/runtime/jsonapi"
	"github.com/waaseyaa/accessgen/runtime/query"
	"github.com/waaseyaa/accessgen/runtime/routing"
)

func _(t *testing.T, az *authz.Access, db *sql.DB, mux *routing.Mux, author access.Account) {
	//include docs/jsonapi.md NewController
	_ = err
	//include docs/list-queries.md accesstest.Lists
}
