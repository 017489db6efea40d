package use

import (
	"context"
	"database/sql"

	"example.com/manual/storage"
	"example.com/manual/storage/authz"
	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

type Issue = storage.Issue

//include docs/storage.md az.Issue.Load

//include docs/list-queries.md WhereInProject
