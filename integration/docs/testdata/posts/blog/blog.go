package blog

import "github.com/waaseyaa/accessgen/runtime/access"

//waaseyaa:entity
type Post struct {
	ID, AuthorID int64
	Published    bool
}

func (*Post) EntityTypeID() string { return "post" }

//include README.md Anyone may read
