package bench

import (
	"context"
	"testing"

	"github.com/waaseyaa/accessgen/bench/authz"
	"github.com/waaseyaa/accessgen/bench/scenario"
	"github.com/waaseyaa/accessgen/runtime/access"
)

// An engine answers the request of an index. Whatever it can prepare is prepared before.
type engine struct {
	name   string
	decide func(i int) bool
}

func ownEngines(tb testing.TB, requests []scenario.Request) []engine {
	tb.Helper()
	az, err := authz.New(authz.Policies{})
	if err != nil {
		tb.Fatal(err)
	}
	ctx, handler, gate := context.Background(), az.Handler(), az.Gate()
	return []engine{
		{"hand", func(i int) bool { r := &requests[i]; return scenario.ByHand(r.Account, r.Op, r.Node) }},
		{"typed", func(i int) bool {
			switch r := &requests[i]; r.Op {
			case access.View:
				return az.Node.View(ctx, r.Account, r.Node).IsAllowed()
			case access.Update:
				return az.Node.Update(ctx, r.Account, r.Node).IsAllowed()
			default:
				return az.Node.Delete(ctx, r.Account, r.Node).IsAllowed()
			}
		}},
		{"handler", func(i int) bool { r := &requests[i]; return handler.Check(ctx, r.Account, r.Op, r.Node).IsAllowed() }},
		{"gate", func(i int) bool { r := &requests[i]; return gate.Allows(ctx, r.Account, r.Op, r.Node) }},
	}
}

func agree(tb testing.TB, requests []scenario.Request, engines []engine) {
	tb.Helper()
	allowed := 0
	for i, r := range requests {
		want := scenario.ByHand(r.Account, r.Op, r.Node)
		if want {
			allowed++
		}
		for _, e := range engines {
			if got := e.decide(i); got != want {
				tb.Fatalf("%s: %s by %+v on %+v is %v, want %v", e.name, r.Op, r.Account, r.Node, got, want)
			}
		}
	}
	if allowed < len(requests)/4 || allowed > len(requests)*3/4 {
		tb.Fatalf("%d of %d requests are allowed, so the workload is lopsided", allowed, len(requests))
	}
}

func TestEnginesAgree(t *testing.T) {
	requests := scenario.Requests()
	agree(t, requests, ownEngines(t, requests))
}

func BenchmarkDecision(b *testing.B) {
	requests := scenario.Requests()
	engines := ownEngines(b, requests)
	agree(b, requests, engines)
	for _, e := range engines {
		b.Run(e.name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				if i == len(requests) {
					i = 0
				}
				e.decide(i)
			}
		})
	}
}
