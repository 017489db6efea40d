// Command oracle prints what the compiled policies say of writes. The test adds cases.go, whose function ask puts
// its questions.
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"

	"example.com/mutants/app"
	"example.com/mutants/authz"
	"github.com/waaseyaa/accessgen/runtime/access"
)

// An oracle collects counts by their names.
type oracle struct {
	handler *access.Handler
	counts  map[string]int
}

// An entityType turns a row into an entity, and nil into a nil pointer.
type entityType func(*app.Row) access.Entity

func (o *oracle) allows(as entityType, w write) bool {
	return o.handler.CheckWrite(context.Background(), w.user, as(w.stored), as(w.proposed)).IsAllowed()
}

// claim counts the writes of which a claim's function is true, as "NAME allowed" and "NAME refused".
func (o *oracle) claim(name string, as entityType, fn func(write) bool, writes ...write) {
	applies := func(w write) bool {
		defer func() { _ = recover() }()
		return fn(w)
	}
	for _, w := range writes {
		switch {
		case !applies(w):
		case o.allows(as, w):
			o.counts[name+" allowed"]++
		default:
			o.counts[name+" refused"]++
		}
	}
}

func main() {
	az, err := authz.New(authz.Policies{})
	if err != nil {
		log.Fatal(err)
	}
	o := &oracle{az.Handler(), map[string]int{}}
	ask(o)
	if err := json.NewEncoder(os.Stdout).Encode(o.counts); err != nil {
		log.Fatal(err)
	}
}
