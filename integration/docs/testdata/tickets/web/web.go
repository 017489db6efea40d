package web

import (
	"fmt"
	"net/http"

	"example.com/manual/tickets/desk"
	"github.com/waaseyaa/accessgen/runtime/routing"
)

type Server struct{ tickets map[string]*desk.Ticket }

//include docs/routes.md closeTicket
