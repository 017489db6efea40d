package routing

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strconv"
)

// Refusal is why a request does not reach its handler.
type Refusal struct {
	// Status is 401, 403, 404 or 500.
	Status int
	// Reason may be shown to the account. It is empty for 404 and 500.
	Reason string
}

// Responder answers a refused request. Cache-Control, and for a 401 WWW-Authenticate, are set already.
type Responder func(w http.ResponseWriter, r *http.Request, refusal Refusal)

func (c *Checker) refuse(w http.ResponseWriter, r *http.Request, refusal Refusal) {
	w.Header().Set("Cache-Control", "no-store")
	if refusal.Status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", cmp.Or(c.challenge, `Bearer realm="restricted"`))
	}
	if c.responder != nil {
		c.responder(w, r, refusal)
	} else {
		RespondJSON(w, r, refusal)
	}
}

// RespondJSON is the default [Responder]. It writes a JSON:API error document.
func RespondJSON(w http.ResponseWriter, _ *http.Request, refusal Refusal) {
	type version struct {
		Version string `json:"version"`
	}
	type problem struct {
		Status string `json:"status"`
		Title  string `json:"title"`
		Detail string `json:"detail,omitempty"`
	}
	w.Header().Set("Content-Type", "application/vnd.api+json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(refusal.Status)
	// Strings always encode, and a client that has gone needs no answer.
	_ = json.NewEncoder(w).Encode(struct {
		JSONAPI version   `json:"jsonapi"`
		Errors  []problem `json:"errors"`
	}{version{"1.1"}, []problem{{strconv.Itoa(refusal.Status), http.StatusText(refusal.Status), refusal.Reason}}})
}
