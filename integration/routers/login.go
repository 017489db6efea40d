package routers

import (
	"net/http"
	"net/url"

	"github.com/waaseyaa/accessgen/runtime/routing"
)

func redirectToLogin(w http.ResponseWriter, r *http.Request, refusal routing.Refusal) {
	if refusal.Status != http.StatusUnauthorized {
		routing.RespondJSON(w, r, refusal)
		return
	}
	http.Redirect(w, r, "/login?next="+url.QueryEscape(r.URL.RequestURI()), http.StatusSeeOther)
}
