package main

import (
	"testing"

	"github.com/waaseyaa/accessgen/examples/quickstart/authz"
	"github.com/waaseyaa/accessgen/examples/quickstart/blog"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/accesstest"
)

func TestAccess(t *testing.T) {
	az, err := authz.New(authz.Policies{})
	if err != nil {
		t.Fatal(err)
	}
	h, author, moderator := az.Handler(), accesstest.Account(1), accesstest.Account(2, blog.Moderate)
	draft, locked := &blog.Post{AuthorID: 1}, &blog.Post{AuthorID: 1, Published: true, Locked: true}

	accesstest.Allowed(t, h, author, access.Update, draft)
	accesstest.Denied(t, h, nil, access.View, draft)
	accesstest.Denied(t, h, nil, access.View, &blog.Post{}) // A guest does not own what nobody owns.
	accesstest.Denied(t, h, moderator, access.Update, locked)
	accesstest.Allowed(t, h, author, access.Create, authz.EntityPost)
	accesstest.Denied(t, h, nil, access.Create, authz.EntityPost)
	accesstest.VisibleFields(t, h, author, draft, "id", "author_id", "title", "published", "locked")

	accesstest.Matrix{
		Handler:  h,
		Accounts: map[string]access.Account{"guest": nil, "author": author, "moderator": moderator},
		Entities: map[string]access.Entity{"draft": draft, "locked": locked},
		Fields:   true,
	}.Golden(t, "testdata/access.md")
}
