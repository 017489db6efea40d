package tickets

import (
	"context"
	"database/sql"
	"net/http"

	"example.com/manual/tickets/authz"
	"example.com/manual/tickets/billing"
	"example.com/manual/tickets/desk"
	"example.com/manual/tickets/web"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/routing"
	"github.com/waaseyaa/accessgen/runtime/user"
)

var (
	az             *authz.Access
	getFromSession func(r *http.Request, key string) (any, error)
	loadAccount    func(ctx context.Context, id access.ID) (access.Account, error)
)

func _(db *sql.DB) (*authz.Access, error) {
	//include docs/generated-code.md authz.New
	return az, err
}

func _(ctx context.Context, account access.Account, ticket *desk.Ticket, names []string) {
	//include docs/policies.md az.Handler()
	_ = []any{update, create, field, visible, publish, refused, err}
}

func _(server *web.Server, health http.Handler) http.Handler {
	//include docs/routes.md server.MountRoutes
	return handler
}

func _() (access.Account, error) {
	//include docs/routes.md user.Roles{
	return account, err
}
