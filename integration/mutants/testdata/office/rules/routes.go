package rules

import "net/http"

//waaseyaa:route "GET /health" public
func Health(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) }
