package bench

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/waaseyaa/accessgen/bench/authz"
	"github.com/waaseyaa/accessgen/bench/internal/paired"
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
	agree(t, requests, slices.Concat(ownEngines(t, requests), peers(t, requests)))
}

func TestDecisionsDoNotAllocate(t *testing.T) {
	requests := scenario.Requests()
	for _, e := range ownEngines(t, requests) {
		if allocations := testing.AllocsPerRun(20, e.pass(len(requests))); allocations != 0 {
			t.Errorf("%s: %v allocations in a pass", e.name, allocations)
		}
	}
}

// pass returns a function that puts every request to the engine.
func (e engine) pass(requests int) func() {
	return func() {
		for i := range requests {
			e.decide(i)
		}
	}
}

// race times the engines in turn, and reports each one's time for a decision and its ratio to the first's.
func race(b *testing.B, requests []scenario.Request, engines ...engine) {
	b.Helper()
	agree(b, requests, engines)
	var passes []func()
	for _, e := range engines {
		pass := e.pass(len(requests))
		// The engine before has cooled the caches and the branch predictor.
		warm := func() {
			for start := time.Now(); time.Since(start) < time.Millisecond; {
				pass()
			}
		}
		passes = append(passes, warm, pass)
	}
	medians := paired.Medians(b.Loop, passes...)
	b.ReportMetric(0, "ns/op")
	for i, e := range engines {
		b.ReportMetric(float64(medians[2*i+1])/float64(len(requests)), e.name+"-ns")
		if i > 0 {
			b.ReportMetric(float64(medians[2*i+1])/float64(medians[1]), e.name+"/"+engines[0].name)
		}
	}
}

func BenchmarkAgainstHand(b *testing.B) {
	requests := scenario.Requests()
	race(b, requests, ownEngines(b, requests)...)
}

// BenchmarkAgainstPeers also reports each peer's allocations for a decision.
func BenchmarkAgainstPeers(b *testing.B) {
	requests := scenario.Requests()
	typed := ownEngines(b, requests)[1]
	for _, peer := range peers(b, requests) {
		b.Run(peer.name, func(b *testing.B) {
			race(b, requests, typed, peer)
			b.ReportMetric(testing.AllocsPerRun(1, peer.pass(len(requests)))/float64(len(requests)), peer.name+"-allocs")
		})
	}
}

// BenchmarkPeersWithMoreTypes is the peers' side of BenchmarkManyTypes in package large.
func BenchmarkPeersWithMoreTypes(b *testing.B) {
	requests := scenario.Requests()
	for name, build := range map[string]func(testing.TB, []scenario.Request, int) engine{"cedar": cedarEngine, "casbin": casbinEngine} {
		b.Run(name, func(b *testing.B) {
			race(b, requests, build(b, requests, 0), engine{"many", build(b, requests, 1000).decide})
		})
	}
}

// BenchmarkContention reports how much longer each engine takes when every core asks at once.
// The hand-written figure is the machine's own share of that.
func BenchmarkContention(b *testing.B) {
	requests := scenario.Requests()
	var rivals []func()
	engines := ownEngines(b, requests)
	for _, e := range engines {
		for _, cores := range []int{1, runtime.GOMAXPROCS(0)} {
			rivals = append(rivals, func() {
				var group sync.WaitGroup
				for range cores {
					group.Go(func() {
						for range 500 {
							e.pass(len(requests))()
						}
					})
				}
				group.Wait()
			})
		}
	}
	medians := paired.Medians(b.Loop, rivals...)
	b.ReportMetric(0, "ns/op")
	for i, e := range engines {
		b.ReportMetric(float64(medians[2*i+1])/float64(medians[2*i]), e.name+"-all/one")
	}
}
