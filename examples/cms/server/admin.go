package server

import (
	"bytes"
	"embed"
	"net/http"

	"github.com/waaseyaa/accessgen/runtime/user"
)

//go:embed admin
var admin embed.FS

// showAdmin is public, since the page holds no content: its script asks the API.
//
//waaseyaa:route "GET /{$}" public
func (s *server) showAdmin(w http.ResponseWriter, r *http.Request) {
	s.render(w, r, http.StatusOK, "")
}

//waaseyaa:route "GET /admin.css" public
//waaseyaa:route "GET /admin.js" public
//waaseyaa:route "GET /form.js" public
//waaseyaa:route "GET /icon.svg" public
func (s *server) showAsset(w http.ResponseWriter, r *http.Request) {
	http.ServeFileFS(w, r, admin, "admin"+r.URL.Path) // The path is one of those above, and the files are embedded.
}

func (s *server) render(w http.ResponseWriter, r *http.Request, status int, problem string) {
	account := accountOf(r)
	data := struct {
		Name, Problem string
		MayCreate     bool
	}{Problem: problem, MayCreate: s.az.Node.Create(r.Context(), account, "article").IsAllowed()}
	if u, ok := account.(*user.User); ok {
		data.Name = u.Name()
	}
	var page bytes.Buffer
	if err := s.page.Execute(&page, data); err != nil {
		unavailable(w, r, err)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = page.WriteTo(w) // A client that has gone needs no answer.
}
