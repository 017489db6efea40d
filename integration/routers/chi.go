package routers

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/waaseyaa/accessgen/runtime/routing"
)

func chiRouter(checker *routing.Checker, edit routing.Requirements, h http.HandlerFunc) http.Handler {
	router := chi.NewRouter()
	router.With(routing.Authorize(checker, edit)).Post("/posts/{id}", h)
	return router
}
