package access

import (
	"context"
	"slices"
)

// Saved is a write that a database has carried out, in a transaction that can still be undone. Only adapters that
// guard a database use it.
type Saved struct {
	// Stored is nil for a create. Proposed is the row as the database now holds it.
	Stored, Proposed Entity
	// Named are fields to ask about even if they did not change, and Defaults are fields not to ask about.
	Named, Defaults []string
}

// CheckSaved is [Handler.CheckWrite] for a row that holds what was saved. Only adapters that guard a database use it.
//
// The rows that let an account view a new one may be written after it. So if that is all that a create lacks, the
// result is Allowed and viewOwed is true: the caller must then ask View before it commits.
func (h *Handler) CheckSaved(ctx context.Context, a Account, s Saved) (result Result, viewOwed bool) {
	var t tally
	w := h.newWrite(a, s.Stored, s.Proposed)
	w.saved = &savedWrite{Saved: s}
	w.steps(ctx, w.proposed, &t)
	return h.reportWrite(ctx, &w, &t), w.saved.viewOwed
}

// A savedWrite is the further state of a write that CheckSaved decides. Its methods accept nil, for any other write.
type savedWrite struct {
	Saved
	viewOwed bool
}

func (s *savedWrite) named() []string {
	if s == nil {
		return nil
	}
	return s.Named
}

// skips reports whether a change of the field is not to be asked about, or has been already.
func (s *savedWrite) skips(field string) bool {
	return s != nil && (slices.Contains(s.Defaults, field) || slices.Contains(s.Named, field))
}
