// Package wiki has rules that ask a store, and fields that no rule reads.
package wiki

import (
	"context"
	"database/sql"
	"time"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// Page is stored in pages.
//
//waaseyaa:entity table=pages
type Page struct {
	Audit
	ID, ProjectID, CoverID int64
	Slug                   string
	Draft                  bool
	// AuthorName is filled by a join, and no rule reads it or the cover.
	AuthorName string
	Cover      *Cover `waaseyaa:"belongsto=CoverID,table=covers"`
	Pin        *Pin   `waaseyaa:"hasone=PageID,table=pins"`
}

// EntityTypeID returns "page".
func (*Page) EntityTypeID() string { return "page" }

// Audit is in two structs, and rules read it only in a Page.
type Audit struct{ Locked bool }

// Cover is a picture.
type Cover struct{ ID int64 }

// Pin keeps a page at the top.
type Pin struct {
	PageID int64
	Note   string
}

// Project holds pages.
type Project struct {
	Audit
	ID     int64
	Code   string
	Public bool
}

// Lease lends a page. Those that have ended are kept.
type Lease struct {
	PageID int64
	State  string
	Ended  sql.NullTime
	Note   string
}

// Current reports whether the lease still holds.
func (l *Lease) Current() bool {
	return l.State == "signed" && (!l.Ended.Valid || l.Ended.Time.After(time.Unix(1e9, 0)))
}

// Hold keeps a page from being deleted.
type Hold struct {
	PageID   int64
	Released bool
}

func (h Hold) inForce() bool { return !h.Released } //nolint:unused // The directive names it.

// HoldParams are the arguments of Store.Hold.
type HoldParams struct{ PageID int64 }

// Store finds rows.
type Store interface {
	//waaseyaa:lookup by=ID table=projects missing=sql.ErrNoRows
	Project(ctx context.Context, id int64) (*Project, error)

	// ProjectByCode is called by no rule. Its key is unique in another table of the same struct.
	//
	//waaseyaa:lookup by=Code table=old_projects missing=nil
	ProjectByCode(ctx context.Context, code string) (*Project, error)

	//waaseyaa:lookup by=Slug missing=nil
	Page(ctx context.Context, slug string) (*Page, error)

	//waaseyaa:lookup by=PageID table=leases missing=nil where=Current
	Lease(ctx context.Context, pageID int64) (*Lease, error)

	//waaseyaa:lookup by=PageID table=holds missing=nil where=inForce
	Hold(ctx context.Context, arg HoldParams) (*Hold, error)
}

// PagePolicy asks the store.
//
//waaseyaa:policy
type PagePolicy struct {
	Store Store
	DB    *sql.DB
}

// View allows a pinned page, or one of a public project.
func (p *PagePolicy) View(ctx context.Context, _ access.Account, page *Page) (bool, error) {
	project, err := p.Store.Project(ctx, page.ProjectID)
	if err != nil {
		return false, err
	}
	return page.Pin != nil || project.Public, nil
}

// Update allows a page that is neither locked nor lent.
func (p *PagePolicy) Update(ctx context.Context, _ access.Account, page *Page) (bool, error) {
	lease, err := p.Store.Lease(ctx, page.ID)
	return lease == nil && !page.Locked, err
}

// Delete allows a page that is not held.
func (p *PagePolicy) Delete(ctx context.Context, _ access.Account, page *Page) (bool, error) {
	hold, err := p.Store.Hold(ctx, HoldParams{PageID: page.ID})
	return hold == nil, err
}

// Create allows a draft whose slug is free. No list reads those fields.
func (p *PagePolicy) Create(ctx context.Context, _ access.Account, page *Page) (bool, error) {
	other, err := p.Store.Page(ctx, page.Slug)
	if err != nil || other != nil {
		return false, err
	}
	// Filling a field is not reading it.
	var last Page
	err = p.DB.QueryRowContext(ctx, "SELECT MAX(name) FROM authors").Scan(&last.AuthorName)
	last.CoverID = 1
	return checks["new"](page), err
}

var checks = map[string]func(*Page) bool{"new": func(page *Page) bool { return page.Draft }}
