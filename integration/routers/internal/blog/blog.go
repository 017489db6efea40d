// Package blog is the entity and the policy that the routers are tested with.
package blog

import "github.com/waaseyaa/accessgen/runtime/access"

// Post belongs to its author.
type Post struct {
	ID       string
	AuthorID int64
}

// EntityTypeID implements [access.Entity].
func (*Post) EntityTypeID() string { return "post" }

// PostPolicy keeps a post to its author.
//
//waaseyaa:policy
type PostPolicy struct{}

// Update allows the author.
func (PostPolicy) Update(a access.Account, p *Post) bool {
	return access.Owns(a, access.IntID(p.AuthorID))
}
