package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gorm.io/gorm"
)

// ErrInvalid matches the error for a value that cannot be stored.
var ErrInvalid = errors.New("invalid value")

//revive:disable:exported GORM calls BeforeSave, and saves nothing if it fails.

func (p *Project) BeforeSave(*gorm.DB) error { return checkText("name", p.Name) }
func (c *Comment) BeforeSave(*gorm.DB) error { return checkText("body", c.Body) }

func (i *Issue) BeforeSave(*gorm.DB) error {
	if i.Contact == "" {
		return checkText("title", i.Title)
	}
	return cmp.Or(checkText("title", i.Title), checkText("contact", i.Contact))
}

func (m *Membership) BeforeSave(*gorm.DB) error {
	if !slices.Contains([]Role{Owner, Member, Viewer}, m.Role) {
		return fmt.Errorf("%w: role must be owner, member or viewer", ErrInvalid)
	}
	return nil
}

// checkText refuses NUL, which PostgreSQL cannot store.
func checkText(field, text string) error {
	if strings.TrimSpace(text) == "" || strings.ContainsRune(text, 0) {
		return fmt.Errorf("%w: %s must not be blank or hold a NUL", ErrInvalid, field)
	}
	return nil
}
