package officedb

// This file has the accounts and the rows that tests start from.

import (
	"gorm.io/gorm"

	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
)

// The accounts. Acme is org 1, and Bolt is org 2.
var (
	Ann = &office.User{ID: 1, Name: "ann"} // an admin of Acme
	Bob = &office.User{ID: 2, Name: "bob"} // an editor of Acme
	Cat = &office.User{ID: 3, Name: "cat"} // a reader of Acme who is banned there, and an editor of Bolt
	Dan = &office.User{ID: 4, Name: "dan"} // an admin of Bolt
	Eve = &office.User{ID: 5, Name: "eve"} // an admin of Acme, until that was revoked
)

// A DocTag is a row of the many2many table.
type DocTag struct{ DocID, TagID int64 }

// Rows are the contents of a database, with no relation set.
type Rows struct {
	Orgs        []office.Org
	Memberships []office.Membership
	Folders     []office.Folder
	Docs        []office.Doc
	Comments    []office.Comment
	Tags        []office.Tag
	DocTags     []DocTag
	Memos       []office.Memo
	Bans        []office.Ban
}

// Seed returns a new copy of the usual rows.
func Seed() Rows {
	gone := gorm.DeletedAt{Time: Now, Valid: true}
	id := func(n int64) *int64 { return &n }
	return Rows{
		Orgs: []office.Org{{ID: 1, Name: "acme"}, {ID: 2, Name: "bolt"}},
		Memberships: []office.Membership{
			{ID: 1, OrgID: 1, UserID: 1, Role: office.Admin},
			{ID: 2, OrgID: 1, UserID: 2, Role: office.Editor},
			{ID: 3, OrgID: 1, UserID: 3, Role: office.Reader},
			{ID: 4, OrgID: 2, UserID: 4, Role: office.Admin},
			{ID: 5, OrgID: 1, UserID: 5, Role: office.Admin, DeletedAt: gone},
			{ID: 6, OrgID: 2, UserID: 3, Role: office.Editor},
		},
		Folders: []office.Folder{
			{ID: 1, OrgID: 1, OwnerID: 1, Name: "root"},
			{ID: 2, OrgID: 1, OwnerID: 1, Name: "private", ParentID: id(1), Private: true},
			{ID: 3, OrgID: 1, OwnerID: 2, Name: "below", ParentID: id(2)},
			{ID: 4, OrgID: 1, OwnerID: 2, Name: "shared", ParentID: id(1)},
			{ID: 5, OrgID: 2, OwnerID: 4, Name: "other"},
		},
		Docs: []office.Doc{
			{ID: 1, OrgID: 1, OwnerID: 1, Title: "plan", Score: 3, Secret: "s1", Budget: id(10), FolderID: id(1)},
			{ID: 2, OrgID: 1, OwnerID: 2, Title: "notes", Score: 1, Secret: "s2", Budget: id(20), FolderID: id(4)},
			{ID: 3, OrgID: 1, OwnerID: 1, Title: "draft", Score: 2, Secret: "s3", Draft: true},
			{ID: 4, OrgID: 1, OwnerID: 2, Title: "locked", Score: 3, Secret: "s4", Locked: true, FolderID: id(3)},
			{ID: 5, OrgID: 1, OwnerID: 2, Title: "deleted", Score: 1, Secret: "s5", DeletedAt: gone},
			{ID: 6, OrgID: 2, OwnerID: 4, Title: "rival", Score: 2, Secret: "s6", Budget: id(60), FolderID: id(5)},
			{ID: 7, OrgID: 2, OwnerID: 4, Title: "press", Score: 3, Secret: "s7", Public: true, FolderID: id(5)},
			{ID: 8, OrgID: 2, OwnerID: 3, Title: "plan", Score: 1, Secret: "s8", Budget: id(5), Status: "done"},
		},
		Comments: []office.Comment{
			{ID: 1, DocID: 1, AuthorID: 1, Body: "first"},
			{ID: 2, DocID: 1, AuthorID: 2, Body: "second"},
			{ID: 3, DocID: 3, AuthorID: 1, Body: "on a draft"},
			{ID: 4, DocID: 6, AuthorID: 4, Body: "on a rival"},
			{ID: 5, DocID: 7, AuthorID: 3, Body: "in public"},
			{ID: 6, DocID: 5, AuthorID: 2, Body: "on a deleted doc"},
		},
		Tags: []office.Tag{
			{ID: 1, OrgID: 1, Name: "red"}, {ID: 2, OrgID: 1, Name: "blue"}, {ID: 3, OrgID: 2, Name: "green"},
		},
		DocTags: []DocTag{{1, 1}, {1, 2}, {2, 1}, {3, 2}, {4, 1}, {6, 3}, {7, 3}},
		Memos: []office.Memo{
			{ID: 1, AuthorID: 1, Recipient: " bob ", Body: "to bob"},
			{ID: 2, AuthorID: 1, Recipient: "cat", Body: "to cat"},
			{ID: 3, AuthorID: 2, Recipient: "dan", Body: "to dan"},
		},
		Bans: []office.Ban{{ID: 1, OrgID: 1, UserID: 3}},
	}
}
