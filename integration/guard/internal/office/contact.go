package office

// This file has an entity whose hidden field is stored in several columns. The tests that use it migrate its table.

import (
	"time"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// A Contact is open to everyone, but for its home.
//
//waaseyaa:entity orm=gorm
type Contact struct {
	ID   int64   `json:"id"`
	Name string  `json:"name"`
	Home Address `json:"home" gorm:"embedded;embeddedPrefix:home_"`
}

// An Address is a part of a [Contact].
type Address struct {
	City, Street string
	Since        time.Time `gorm:"default:null"`
}

// EntityTypeID names the type.
func (*Contact) EntityTypeID() string { return "contact" }

// ContactPolicy hides the home.
//
//waaseyaa:policy
type ContactPolicy struct{}

// View is for users.
func (ContactPolicy) View(a access.Account, _ *Contact) bool { return a.IsAuthenticated() }

// Create is for users.
func (ContactPolicy) Create(a access.Account, _ *Contact) bool { return a.IsAuthenticated() }

// Update is for users.
func (ContactPolicy) Update(a access.Account, _ *Contact) bool { return a.IsAuthenticated() }

// FieldAccess keeps the home to the user whose id the contact has.
func (ContactPolicy) FieldAccess(a access.Account, _ access.FieldOperation, c *Contact, field string) access.Result {
	return access.ForbiddenIf(field == "home" && !is(a, c.ID), "a home is private")
}
