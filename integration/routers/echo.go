package routers

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/waaseyaa/accessgen/runtime/routing"
)

func echoAuthorize(checker *routing.Checker, requirements routing.Requirements) echo.MiddlewareFunc {
	authorize := echo.WrapMiddleware(routing.Authorize(checker, requirements))
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		guarded := authorize(next)
		return func(c echo.Context) error {
			for _, name := range c.ParamNames() {
				c.Request().SetPathValue(name, c.Param(name))
			}
			return guarded(c)
		}
	}
}

func echoRouter(checker *routing.Checker, edit routing.Requirements, h echo.HandlerFunc) http.Handler {
	router := echo.New()
	router.POST("/posts/:id", h, echoAuthorize(checker, edit))
	return router
}
