package jsonapi

import (
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// Error is a refusal that the client is shown. A [Collection]'s functions return one to reject a
// request. An access refusal and a [Store]'s three errors keep their statuses; any other error of
// theirs is logged and answered with a bare 500.
type Error struct {
	// Status is the HTTP status. The default is 422.
	Status int
	Detail string
	// Attribute names the attribute at fault, if there is one.
	Attribute string

	source source
}

type source struct {
	Pointer   string `json:"pointer,omitempty"`
	Parameter string `json:"parameter,omitempty"`
	Header    string `json:"header,omitempty"`
}

// Error returns the detail.
func (e *Error) Error() string { return e.Detail }

func refusal(status int, at source, format string, args ...any) *Error {
	return &Error{Status: status, Detail: fmt.Sprintf(format, args...), source: at}
}

func badParameter(name, format string, args ...any) *Error {
	return refusal(http.StatusBadRequest, source{Parameter: name}, format, args...)
}

func badDocument(pointer, format string, args ...any) *Error {
	return refusal(http.StatusBadRequest, source{Pointer: pointer}, format, args...)
}

func attributeSource(name string) source {
	return source{Pointer: "/data/attributes/" + escapePointer(name)}
}

func escapePointer(name string) string {
	return strings.NewReplacer("~", "~0", "/", "~1").Replace(name)
}

// asError returns what the client may learn of err, or nil if it is a fault of the server.
func asError(err error) *Error {
	if policyFailed(err) {
		return nil
	}
	e, isShown := errors.AsType[*Error](err)
	// Whatever error access.Refuse was given, an Error included, the client learns only the reason.
	if denied, ok := errors.AsType[*access.DeniedError](err); ok && (!isShown || errors.Is(denied, e)) {
		if errors.Is(err, access.ErrUnauthenticated) {
			return &Error{Status: http.StatusUnauthorized, Detail: denied.Reason}
		}
		return &Error{Status: http.StatusForbidden, Detail: denied.Reason}
	}
	if isShown {
		shown := *e
		if shown.Status < 400 || shown.Status > 599 {
			shown.Status = http.StatusUnprocessableEntity
		}
		if shown.Attribute != "" {
			shown.source = attributeSource(shown.Attribute)
		}
		return &shown
	}
	switch {
	case errors.Is(err, ErrNotFound):
		return &Error{Status: http.StatusNotFound}
	case errors.Is(err, ErrConflict):
		return &Error{Status: http.StatusConflict, Detail: "the change conflicts with stored data; " +
			"a value may have to be unique, or to refer to something that exists"}
	case errors.Is(err, ErrInvalid):
		return &Error{Status: http.StatusUnprocessableEntity, Detail: "the database does not accept one of the values"}
	default:
		return nil
	}
}

func hasStatus(err error, status int) bool {
	shown := asError(err)
	return shown != nil && shown.Status == status
}

// A policyFault is a policy's own error. Whatever that wraps, such as ErrNotFound from a store
// that the policy asked, it is answered with a 500.
type policyFault struct{ error }

func (f policyFault) Unwrap() error { return f.error }

func policyFailed(err error) bool {
	_, failed := errors.AsType[policyFault](err)
	return failed
}

// decisionError returns a decision's error, marked if a policy failed.
func decisionError(result access.Result) error {
	if result.Cause() != nil {
		return policyFault{result.Err()}
	}
	return result.Err()
}

func (e *Error) document() []byte {
	b, _ := appendJSON([]byte(documentBeginning+`"errors":[`), struct { // Strings always encode.
		Status string `json:"status"`
		Title  string `json:"title"`
		Detail string `json:"detail,omitempty"`
		Source source `json:"source,omitzero"`
	}{strconv.Itoa(e.Status), http.StatusText(e.Status), e.Detail, e.source})
	return append(b, "]}"...)
}
