package desk

import (
	"database/sql"
	"fmt"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// Member is an account. Its zero value is a visitor.
type Member struct {
	ID     int64
	Tenant string
	Agent  bool
	// Robot may change its tenant's tickets, but has no right to read them.
	Robot bool
	// Screened members are subject to [Screen], which makes their list condition inexact.
	Screened bool
	// Watches is the ids of the tickets that [Watchers] opens to the member.
	Watches []int64
	// Cached, if not nil, is what a cache that may be out of date says of Watches.
	Cached []int64
}

// AccountID is part of access.Account.
func (m Member) AccountID() access.ID { return access.IntID(m.ID) }

// HasPermission is part of access.Account.
func (Member) HasPermission(string) bool { return false }

// RoleIDs is part of access.Account.
func (Member) RoleIDs() []string { return nil }

// IsAuthenticated is part of access.Account.
func (m Member) IsAuthenticated() bool { return m.ID != 0 }

// Unlucky is the title of a ticket about which the policy fails.
const Unlucky = "unlucky"

// Tickets keeps tenants apart, and within one gives authors their own tickets and agents all.
//
//waaseyaa:accesspolicy entity=ticket
type Tickets struct{}

// Access decides on a whole ticket.
func (Tickets) Access(m Member, op access.Operation, t *Ticket) access.Result {
	switch {
	case !m.IsAuthenticated():
		return access.Unauthenticated("sign in")
	case t.Tenant != m.Tenant:
		return access.Forbidden("another tenant's")
	case t.Title == Unlucky:
		return access.Failed(fmt.Errorf("private diagnosis: %w", sql.ErrConnDone))
	case m.Robot:
		return access.AllowedIf(op == access.Update)
	default:
		return access.AllowedIf(m.Agent || t.AuthorID == m.ID || op == access.View && bool(t.Public))
	}
}

// CreateAccess keeps incidents to agents.
func (Tickets) CreateAccess(m Member, _, bundle string) access.Result {
	if !m.IsAuthenticated() {
		return access.Unauthenticated("sign in")
	}
	return access.AllowedIf(m.Agent || bundle != "incident")
}

// FieldAccess keeps from all but agents the notes, a sealed ticket's evidence, and approving.
func (Tickets) FieldAccess(m Member, op access.FieldOperation, t *Ticket, field string) access.Result {
	hidden := field == "notes" || field == "evidence" && t.Sealed
	fixed := field == "approved" || field == "type" && t.Sealed
	return access.ForbiddenIf(!m.Agent && (hidden || fixed && op == access.FieldEdit), "agents only")
}

// Labels opens labels to every member.
//
//waaseyaa:accesspolicy entity=label
type Labels struct{}

// Access decides on a label.
func (Labels) Access(m Member, _ access.Operation, _ *Label) access.Result {
	return access.AllowedIf(m.IsAuthenticated())
}

// CreateAccess decides on a new label.
func (Labels) CreateAccess(m Member, _, _ string) access.Result {
	return access.AllowedIf(m.IsAuthenticated())
}
