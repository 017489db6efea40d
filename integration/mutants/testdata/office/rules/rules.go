// Package rules has the policy.
package rules

import (
	"context"
	"slices"

	"example.com/mutants/app"
	"example.com/mutants/plans"
	"example.com/mutants/util"
)

var Blocked = map[int64]bool{13: true}

//waaseyaa:policy entity=doc
type DocPolicy struct {
	Limit int
	Payer plans.Billing
	Seats plans.Store
}

func (p *DocPolicy) View(u *app.User, d *app.Doc) bool {
	return d.Public || d.Team != nil && !d.Team.Frozen && slices.Contains(u.Teams, d.Team.ID) || u.Level > p.Limit
}

func (*DocPolicy) Update(u *app.User, d *app.Doc) bool {
	return wrote(u, d) && !d.Archived && !u.Banned && !Blocked[u.ID]
}

func (p *DocPolicy) Delete(u *app.User, d *app.Doc) bool {
	return u.Admin && u.Senior() && p.Payer.Paid(u.ID)
}

func (*DocPolicy) Export(u *app.User, d *app.Doc) bool {
	return u.Token.Staff && !u.Token.Expired && util.Checksum(d.Secret) == 0 && util.Listed(d.Secret)
}

func (p *DocPolicy) Share(ctx context.Context, u *app.User, _ *app.Doc) (bool, error) {
	seat, err := p.Seats.SeatOf(ctx, u.ID)
	return seat != nil && seat.Rank > 1, err
}

func wrote(u *app.User, d *app.Doc) bool { return d.AuthorID == u.ID }
