// Command rowsoracle runs every rule on the examples that the test adds, and on entities of seeded databases.
package main

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"example.com/mutants/app"
)

type world struct {
	user *app.User
	doc  *app.Doc
}

// answers has a 1 for each rule that allows, and a 0 for each other. It is empty if no database has the rows.
func (w world) answers() (text string) {
	if !isLoaded(w.doc) {
		return ""
	}
	for _, rule := range app.Rules {
		text += map[bool]string{true: "1", false: "0"}[rule(w.user, w.doc)]
	}
	return text
}

// isLoaded reports whether one database can give the rows. A relation that is nil is one that no rule reads.
func isLoaded(d *app.Doc) bool {
	ok, columns := true, map[[3]int64]any{}
	// Each unique key leads to one row.
	has := func(key [3]int64, row any) {
		if other, seen := columns[key]; seen && other != row {
			ok = false
		}
		columns[key] = row
	}
	doc := func(d app.Doc) { has([3]int64{0, d.ID}, [3]int64{d.TeamID, d.HomeID, d.OwnerID}) }
	doc(*d)
	for i, t := range []*app.Team{d.Team, d.Home} {
		if t == nil {
			continue
		}
		has([3]int64{1, t.ID}, t.Open)
		ok = ok && t.ID != 0 && t.ID == []int64{d.TeamID, d.HomeID}[i]
		for j, s := range t.Seats {
			has([3]int64{2, s.ID}, s)
			has([3]int64{3, s.TeamID, s.UserID}, s)
			ok = ok && s.TeamID == t.ID && s.DeletedAt == nil && !slices.Contains(t.Seats[:j], s)
		}
		if t.Seats != nil {
			has([3]int64{4, t.ID}, len(t.Seats))
		}
		for _, child := range t.Docs {
			doc(child)
			ok = ok && child.TeamID == t.ID
		}
		if t.Docs != nil && d.TeamID == t.ID {
			ok = ok && slices.ContainsFunc(t.Docs, func(child app.Doc) bool { return child.ID == d.ID })
		}
	}
	return ok
}

// random draws a database, and loads a document of it.
func random(r *rand.Rand) world {
	var docs []app.Doc
	for id := range 1 + r.Int64N(3) {
		docs = append(docs, app.Doc{ID: id, TeamID: r.Int64N(3), HomeID: r.Int64N(3), OwnerID: r.Int64N(3)})
	}
	var seats []app.Seat
	for id := range int64(6) {
		seats = append(seats, app.Seat{ID: id, TeamID: 1 + id%2, UserID: id / 2, Admin: r.IntN(2) == 0})
		if r.IntN(2) == 0 {
			seats[id].DeletedAt = new(time.Unix(1, 0))
		}
	}
	open := []bool{false, r.IntN(2) == 0, r.IntN(2) == 0}
	team := func(id int64) *app.Team {
		if id == 0 {
			return nil
		}
		t := &app.Team{ID: id, Open: open[id], Seats: slices.Clone(seats), Docs: slices.Clone(docs)}
		t.Seats = slices.DeleteFunc(t.Seats, func(s app.Seat) bool { return s.TeamID != id || s.DeletedAt != nil })
		t.Docs = slices.DeleteFunc(t.Docs, func(d app.Doc) bool { return d.TeamID != id })
		r.Shuffle(len(t.Seats), func(i, j int) { t.Seats[i], t.Seats[j] = t.Seats[j], t.Seats[i] })
		return t
	}
	d := docs[r.IntN(len(docs))]
	d.Team, d.Home = team(d.TeamID), team(d.HomeID)
	return world{&app.User{ID: r.Int64N(3)}, &d}
}

func main() {
	var out struct {
		Examples map[string]string
		Random   []string
	}
	out.Examples = map[string]string{}
	for name, w := range examples {
		out.Examples[name] = w.answers()
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		out.Random = append(out.Random, random(r).answers())
	}
	if err := json.NewEncoder(os.Stdout).Encode(out); err != nil {
		panic(err)
	}
}
