package access

// FieldOperation is what an account wants to do with a field.
// Any value but FieldView and FieldEdit, the zero value included, is Forbidden.
type FieldOperation uint8

// The field operations.
const (
	FieldView FieldOperation = iota + 1
	FieldEdit
)

// String returns "view", "edit" or "invalid".
func (op FieldOperation) String() string {
	switch op {
	case FieldView:
		return "view"
	case FieldEdit:
		return "edit"
	default:
		return "invalid"
	}
}

// FieldResult is a decision about a field. A field is open unless a policy forbids it, so there is
// no IsAllowed to ask by mistake: use [FieldResult.Accessible].
type FieldResult struct{ r Result }

// Accessible reports whether the field may be used: no policy forbade it.
func (f FieldResult) Accessible() bool { return !f.r.IsForbidden() }

// IsForbidden is the opposite of Accessible.
func (f FieldResult) IsForbidden() bool { return f.r.IsForbidden() }

// Status returns the state of the joined votes.
func (f FieldResult) Status() Status { return f.r.Status() }

// Reason returns the text that the deciding policy gave.
func (f FieldResult) Reason() string { return f.r.reason }

// Cause returns the error of the policy that failed, or nil if none did.
func (f FieldResult) Cause() error { return f.r.Cause() }

// Err is nil if the field is accessible, and otherwise as [Result.Err].
func (f FieldResult) Err() error {
	if f.Accessible() {
		return nil
	}
	return f.r.Err()
}

// String returns the status, followed by the reason if there is one.
func (f FieldResult) String() string { return f.r.String() }
