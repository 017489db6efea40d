package routers

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/waaseyaa/accessgen/runtime/routing"
)

func ginAuthorize(checker *routing.Checker, requirements routing.Requirements) gin.HandlerFunc {
	authorize := routing.Authorize(checker, requirements)
	return func(c *gin.Context) {
		for _, p := range c.Params {
			c.Request.SetPathValue(p.Key, p.Value)
		}
		allowed := false
		authorize(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			allowed, c.Request = true, r // r carries the subject
		})).ServeHTTP(c.Writer, c.Request)
		if !allowed {
			c.Abort() // or gin runs the handler after the refusal
		}
	}
}

func ginRouter(checker *routing.Checker, edit routing.Requirements, h gin.HandlerFunc) http.Handler {
	router := gin.New()
	router.POST("/posts/:id", ginAuthorize(checker, edit), h)
	return router
}
