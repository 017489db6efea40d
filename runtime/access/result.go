package access

import "errors"

// Status is the state of a [Result].
type Status uint8

// The three states. The zero Status is StatusNeutral.
const (
	StatusNeutral Status = iota
	StatusAllowed
	StatusForbidden
)

// String returns "neutral", "allowed" or "forbidden".
func (s Status) String() string {
	switch s {
	case StatusNeutral:
		return "neutral"
	case StatusAllowed:
		return "allowed"
	default:
		return "forbidden"
	}
}

// Result is a policy's vote, or a decision joined from votes. Its zero value is Neutral.
//
// Let an operation through with [Result.IsAllowed] or [Result.Err]. Neutral is not a grant, so
// "not forbidden" is not enough.
type Result struct {
	reason string
	// state is nil for Neutral, one of the three marks below, a refusal, or the error of a policy that failed.
	// Sharing the slot holds a Result to four words, the most that the compiler keeps in registers.
	state error
}

type (
	allowedMark         struct{}
	forbiddenMark       struct{}
	unauthenticatedMark struct{}
)

func (allowedMark) Error() string         { return "allowed" }
func (forbiddenMark) Error() string       { return "forbidden" }
func (unauthenticatedMark) Error() string { return "unauthenticated" }

// A refusal is the state that Refuse gives. It is held by pointer, so that a Result compares whatever err is.
type refusal struct{ err error }

func (r *refusal) Error() string { return r.err.Error() }

var errNoCause = errors.New("access.Failed was given a nil error")

// Allowed grants, unless another policy forbids.
func Allowed() Result { return Result{state: allowedMark{}} }

// Neutral has no opinion.
func Neutral() Result { return Result{} }

// Forbidden refuses, whatever other policies say. The reason may be shown to the account.
func Forbidden(reason string) Result { return Result{reason, forbiddenMark{}} }

// Unauthenticated is Forbidden for want of a sign-in. Its Err matches [ErrUnauthenticated].
func Unauthenticated(reason string) Result { return Result{reason, unauthenticatedMark{}} }

// Refuse is Forbidden with an error of the application's own, such as "the project is archived". It is a refusal
// and no fault: [Result.Cause] is nil, and [Result.Err] is a [*DeniedError] that matches err too. The error is kept out
// of the reason, since reasons are shown to accounts; give one with [Result.Because]. A nil err still forbids.
func Refuse(err error) Result {
	if err == nil {
		return Forbidden("")
	}
	return Result{state: &refusal{err}}
}

// AllowedIf is Allowed when ok, and otherwise Neutral.
func AllowedIf(ok bool) Result {
	if ok {
		return Allowed()
	}
	return Result{}
}

// ForbiddenIf is Forbidden when cond, and otherwise Neutral.
func ForbiddenIf(cond bool, reason string) Result {
	if cond {
		return Forbidden(reason)
	}
	return Result{}
}

// Failed is Forbidden because a policy could not decide, even when err is nil. The error is kept
// out of the reason, since reasons are shown to accounts; [Result.Cause] and [Result.Err] carry it.
func Failed(err error) Result {
	if err == nil {
		err = errNoCause
	}
	return Result{"a policy failed", err}
}

// Because returns r with another reason.
func (r Result) Because(reason string) Result { return Result{reason, r.state} }

// OrIf is Forbidden if either is, else Allowed if either is, else Neutral.
// Of two results in one state it keeps r, unless r is a Neutral with no reason.
func (r Result) OrIf(o Result) Result {
	if r.state == nil {
		if o.state != nil || r.reason == "" {
			return o
		}
	} else if r.IsAllowed() && o.IsForbidden() {
		return o
	}
	return r
}

// AndIf is Forbidden if either is, else Allowed if both are, else Neutral.
// Of two results in one state it keeps r.
func (r Result) AndIf(o Result) Result {
	if !r.IsForbidden() && (o.IsForbidden() || r.IsAllowed() && o.IsNeutral()) {
		return o
	}
	return r
}

// IsAllowed reports whether r grants.
func (r Result) IsAllowed() bool {
	_, ok := r.state.(allowedMark) //nolint:errorlint // A mark is never wrapped.
	return ok
}

// IsNeutral reports whether r has no opinion.
func (r Result) IsNeutral() bool { return r.state == nil }

// IsForbidden reports whether r refuses outright. It is false for Neutral, which does not grant.
func (r Result) IsForbidden() bool { return r.state != nil && !r.IsAllowed() }

// Reason returns the text that the deciding policy gave, which may be empty.
func (r Result) Reason() string { return r.reason }

// Status returns r's state.
func (r Result) Status() Status {
	switch {
	case r.IsNeutral():
		return StatusNeutral
	case r.IsAllowed():
		return StatusAllowed
	default:
		return StatusForbidden
	}
}

// Cause returns the error of the policy that failed, or nil if none did. It tells a fault, to be
// logged and answered with a 500, from a refusal.
func (r Result) Cause() error {
	switch r.state.(type) { //nolint:errorlint // A mark is never wrapped.
	case allowedMark, forbiddenMark, unauthenticatedMark, *refusal:
		return nil
	default:
		return r.state
	}
}

// Err is nil only if r is Allowed. If a policy failed it matches [ErrPolicyFailed] and wraps the cause.
// Otherwise it is a [*DeniedError], which matches [ErrDenied].
func (r Result) Err() error { return r.err("", "") }

func (r Result) err(ability Operation, entityType string) error {
	if r.IsAllowed() {
		return nil
	}
	if cause := r.Cause(); cause != nil {
		return &failure{cause}
	}
	_, signIn := r.state.(unauthenticatedMark) //nolint:errorlint // A mark is never wrapped.
	return &DeniedError{Ability: ability, EntityType: entityType, Reason: r.reason, signIn: signIn, err: r.refused()}
}

// refused returns the error that Refuse was given, or nil.
func (r Result) refused() error {
	if state, ok := r.state.(*refusal); ok { //nolint:errorlint // A refusal is never wrapped.
		return state.err
	}
	return nil
}

// String returns the status, followed by the reason and the error of [Refuse], if there are any.
func (r Result) String() string {
	text := r.Status().String()
	if r.reason != "" {
		text += ": " + r.reason
	}
	if err := r.refused(); err != nil {
		text += ": " + err.Error()
	}
	return text
}
