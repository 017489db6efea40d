// Command storeoracle runs every rule on the examples that the test adds, and on seeded databases.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"

	"example.com/mutants/app"
)

var errDown = errors.New("the database is down")

type world struct {
	user  *app.User
	note  *app.Note
	store app.Fake
}

// answers has a 1 for each rule that allows, and a 0 for each other. It is empty if the rows break a unique key.
func (w world) answers() (text string) {
	keys := map[[3]int64]bool{}
	for _, b := range w.store.Boards {
		keys[[3]int64{0, b.ID}] = true
	}
	for _, s := range w.store.Sitting {
		keys[[3]int64{1, s.BoardID, s.UserID}] = true
	}
	if len(keys) < len(w.store.Boards)+len(w.store.Sitting) {
		return ""
	}
	for _, rule := range app.Rules {
		if ok, err := rule(context.Background(), w.user, w.note, &w.store); ok && err == nil {
			text += "1"
		} else {
			text += "0"
		}
	}
	return text
}

func random(r *rand.Rand) world {
	w := world{user: &app.User{ID: r.Int64N(3)}, note: &app.Note{BoardID: r.Int64N(3), AuthorID: r.Int64N(3)}}
	for board := range int64(3) {
		if r.IntN(4) > 0 {
			w.store.Boards = append(w.store.Boards, app.Board{ID: board, Open: r.IntN(2) == 0})
		}
		for user := range int64(3) {
			if r.IntN(2) == 0 {
				seat := app.Seat{BoardID: board, UserID: user, Rank: r.Int32N(4), Left: r.IntN(3) == 0}
				w.store.Sitting = append(w.store.Sitting, seat)
			}
		}
	}
	return w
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
	for range 2000 {
		out.Random = append(out.Random, random(r).answers())
	}
	if err := json.NewEncoder(os.Stdout).Encode(out); err != nil {
		panic(err)
	}
}
