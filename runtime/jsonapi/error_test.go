package jsonapi

import (
	"errors"
	"net/http"
	"testing"

	"github.com/waaseyaa/accessgen/runtime/access"
)

func TestARefusalShowsOnlyItsReason(t *testing.T) {
	gone := &Error{Status: http.StatusGone, Detail: "private"}
	for _, own := range []error{errors.New("private"), ErrNotFound, gone} {
		shown := asError(decisionError(access.Refuse(own).Because("read only")))
		if shown == nil || shown.Status != http.StatusForbidden || shown.Detail != "read only" {
			t.Errorf("%v is shown as %+v", own, shown)
		}
	}
}
