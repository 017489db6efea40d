package main

import (
	"math/rand/v2"

	"example.com/mutants/app"
)

// A write has a nil stored for a create.
type write struct {
	user             *app.User
	stored, proposed *app.Row
}

// printed returns an example. One leaves out a list with no rows, which Load would make empty.
func printed(user *app.User, stored, proposed *app.Row) write {
	for _, row := range []*app.Row{stored, proposed} {
		if row != nil && row.Shares == nil {
			row.Shares = []app.Share{}
		}
	}
	return write{user, stored, proposed}
}

// seeded returns writes over a small universe, by their operation. The two rows of each come from one database.
func seeded(seed uint64) map[string][]write {
	r := rand.New(rand.NewPCG(seed, 0))
	id, coin := func() int64 { return 1 + r.Int64N(2) }, func() bool { return r.IntN(2) == 0 }
	writes := map[string][]write{}
	for range 6000 {
		teams := []*app.Team{nil, {ID: 1, LeadID: id(), Open: coin()}, {ID: 2, LeadID: id(), Open: coin()}}
		changes := []func(*app.Row){
			func(row *app.Row) { row.Kind = []string{"", "a", "b", "c"}[r.IntN(4)] },
			func(row *app.Row) { row.OwnerID = r.Int64N(3) },
			func(row *app.Row) { row.EditorID = r.Int64N(3) },
			func(row *app.Row) { row.Level = r.IntN(4) },
			func(row *app.Row) { row.Locked = coin() },
			func(row *app.Row) { row.Pinned = coin() },
			func(row *app.Row) { row.Limit = []*int{nil, new(0), new(1), new(3)}[r.IntN(4)] },
			func(row *app.Row) { row.Readers = [][]int64{nil, {}, {1}, {2}, {1, 2}}[r.IntN(5)] },
			func(row *app.Row) { row.TeamID = r.Int64N(3); row.Team = teams[row.TeamID] },
		}
		// Most writes that change everything are refused, so each field is changed with some chance only.
		changed := func(row app.Row, oneIn int) *app.Row {
			for _, change := range changes {
				if r.IntN(oneIn) == 0 {
					change(&row)
				}
			}
			return &row
		}
		empty := app.Row{ID: 1, Shares: []app.Share{}}
		if coin() {
			empty.Shares = []app.Share{{ID: 1, RowID: 1, UserID: id()}}
		}
		user, stored := &app.User{ID: id(), Admin: r.IntN(4) == 0}, changed(empty, 1)
		writes["update"] = append(writes["update"], write{user, stored, changed(*stored, 3)})
		writes["create"] = append(writes["create"], write{user, nil, changed(empty, 2)})
	}
	return writes
}
