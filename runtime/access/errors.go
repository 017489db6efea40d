package access

import (
	"errors"
	"fmt"
)

var (
	// ErrDenied matches every refusal. The failure of a policy is not a refusal.
	ErrDenied = errors.New("access denied")
	// ErrUnauthenticated also matches a refusal for want of a sign-in.
	ErrUnauthenticated = errors.New("sign-in required")
	// ErrPolicyFailed matches the error of a policy that could not decide. That error also wraps the
	// cause, which may itself be a refusal, so test for this one first.
	ErrPolicyFailed = errors.New("access: a policy failed")
)

// A failure is the error of a policy that could not decide.
type failure struct{ cause error }

func (f *failure) Error() string        { return fmt.Sprintf("%v: %v", ErrPolicyFailed, f.cause) }
func (f *failure) Unwrap() error        { return f.cause }
func (f *failure) Is(target error) bool { return target == ErrPolicyFailed }

// DeniedError is a refusal. [Gate.Authorize] fills in every field; [Result.Err] knows only the reason.
type DeniedError struct {
	Ability    Operation
	EntityType string
	Reason     string

	signIn bool
	err    error // what Refuse was given
}

// Error names what was asked, as far as it is known, and why it was refused. That includes the text of an
// error given to [Refuse], so show an account Reason instead.
func (e *DeniedError) Error() string {
	text := ErrDenied.Error()
	if e.Ability != "" {
		text += " for " + string(e.Ability)
	}
	if e.EntityType != "" {
		text += " on " + e.EntityType
	}
	if e.Reason != "" {
		text += ": " + e.Reason
	}
	if e.err != nil {
		text += ": " + e.err.Error()
	}
	return text
}

// Is matches [ErrDenied], and [ErrUnauthenticated] where a sign-in is what is missing. It also matches what an
// error given to [Refuse] does, except [ErrPolicyFailed]: a refusal is never a fault.
func (e *DeniedError) Is(target error) bool {
	return target == ErrDenied || e.signIn && target == ErrUnauthenticated ||
		target != ErrPolicyFailed && errors.Is(e.err, target)
}

// As lets [errors.As] find an error given to [Refuse].
func (e *DeniedError) As(target any) bool { return errors.As(e.err, target) }
