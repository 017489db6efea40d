package desk

import "github.com/waaseyaa/accessgen/runtime/access"

//waaseyaa:entity
type Ticket struct {
	ID, AuthorID int64
	Archived     bool
	Priority     int `json:"priority"`
}

func (*Ticket) EntityTypeID() string { return "ticket" }

//include docs/policies.md type TicketPolicy

func (TicketPolicy) Publish(access.Account, *Ticket) bool { return false }

func (TicketPolicy) ExportCSV(access.Account) bool { return false }
