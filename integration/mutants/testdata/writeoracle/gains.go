package main

// This file carries out writes, and finds what their writer gains on a row.

import (
	"context"
	"math/rand/v2"
	"slices"

	"example.com/mutants/app"
	"github.com/waaseyaa/accessgen/runtime/access"
)

// countGains counts what a user may do with a row after a write and not before, as "WRITE gains GAIN".
func (o *oracle) countGains(write string, as entityType, u *app.User, before, after *app.Row) {
	ctx, id := context.Background(), as(before).EntityTypeID()
	count := func(gain string, may func(access.Entity) bool) {
		if !may(as(before)) && may(as(after)) {
			o.counts[write+" gains "+id+"."+gain]++
		}
	}
	for _, op := range []access.Operation{access.View, access.Update, access.Delete} {
		count(string(op), func(e access.Entity) bool { return o.handler.Check(ctx, u, op, e).IsAllowed() })
	}
	for _, field := range []string{"kind", "owner_id", "editor_id", "level", "locked", "limit", "readers", "team_id"} {
		count(field+" (edit)", func(e access.Entity) bool {
			return !o.handler.CheckField(ctx, u, access.FieldEdit, e, field).IsForbidden()
		})
	}
}

// ownGains counts the gains of updates of the row itself. restore puts back what the ORM does not update.
func (o *oracle) ownGains(name string, as entityType, restore func(saved, stored *app.Row), writes ...write) {
	for _, w := range writes {
		// No client can set Pinned, which is hidden.
		if saved := *w.proposed; w.stored.Pinned == saved.Pinned && o.allows(as, w) {
			restore(&saved, w.stored)
			o.countGains(name, as, w.user, w.stored, &saved)
		}
	}
}

// A relatedWrite is a write of a team or a share, and a row whose rules may read that. Either entity may be nil.
type relatedWrite struct {
	user             *app.User
	stored, proposed any
	row              *app.Row
}

// relatedGains counts the gains of writes of teams and shares. Each is counted under the prefix and its own name.
func (o *oracle) relatedGains(prefix string, as entityType, writes ...relatedWrite) {
	ctx := context.Background()
	for _, w := range writes {
		stored, _ := w.stored.(access.Entity)
		proposed, _ := w.proposed.(access.Entity)
		var name string
		var result access.Result
		switch {
		case proposed == nil:
			name, result = stored.EntityTypeID()+".delete", o.handler.Check(ctx, w.user, access.Delete, stored)
		case stored == nil:
			name, result = proposed.EntityTypeID()+".create", o.handler.CheckWrite(ctx, w.user, nil, proposed)
		default:
			name, result = proposed.EntityTypeID()+".update", o.handler.CheckWrite(ctx, w.user, stored, proposed)
		}
		if result.IsAllowed() {
			before, after := reloaded(*w.row, w.proposed, w.stored), reloaded(*w.row, w.stored, w.proposed)
			o.countGains(prefix+name, as, w.user, before, after)
		}
	}
}

// reloaded returns a row as Load would give it from a database that has one team or share in place of another.
func reloaded(row app.Row, gone, present any) *app.Row {
	row.Shares = append([]app.Share{}, row.Shares...)
	for _, e := range []any{gone, present} {
		if share, ok := e.(*app.Share); ok {
			row.Shares = slices.DeleteFunc(row.Shares, func(s app.Share) bool { return s.ID == share.ID })
		}
	}
	if share, ok := present.(*app.Share); ok && share.RowID == row.ID {
		row.Shares = append(row.Shares, *share)
	}
	if team, ok := present.(*app.Team); ok && team.ID == row.TeamID && team.ID != 0 {
		row.Team = team
	}
	return &row
}

// seededRelated returns writes of teams and shares, for the users and the stored rows of some updates.
func seededRelated(seed uint64, updates []write) (writes []relatedWrite) {
	r := rand.New(rand.NewPCG(seed, 1))
	id := func() int64 { return 1 + r.Int64N(2) }
	for _, w := range updates {
		same := id()
		team := func() any { return &app.Team{ID: same, LeadID: id(), Open: r.IntN(2) == 0} }
		share := func() any { return &app.Share{ID: same, RowID: id(), UserID: id()} }
		pair := [][2]any{{team(), team()}, {nil, share()}, {share(), share()}, {share(), nil}}[r.IntN(4)]
		writes = append(writes, relatedWrite{w.user, pair[0], pair[1], w.stored})
	}
	return writes
}
