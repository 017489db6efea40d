package wiki

import (
	"context"
	"database/sql"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// DocPolicy opens a document to its project's members.
//
//waaseyaa:policy
type DocPolicy struct{ DB *sql.DB }

// View allows anyone a public document.
func (p *DocPolicy) View(ctx context.Context, a access.Account, d *Doc) (bool, error) {
	if d.Public {
		return true, nil
	}
	return p.member(ctx, a, d)
}

func (p *DocPolicy) member(ctx context.Context, a access.Account, d *Doc) (ok bool, err error) {
	err = p.DB.QueryRowContext(ctx, "SELECT COUNT(*) > 0 FROM members WHERE project_id = $1 AND account = $2",
		d.ProjectID, a.AccountID().String()).Scan(&ok)
	return ok, err
}

// WhereMember gives the rows for which member is true.
func (p *DocPolicy) WhereMember(a access.Account) query.Cond {
	return query.Column{Name: "project_id"}.InQuery(
		"SELECT project_id FROM members WHERE account = ?", a.AccountID().String())
}
