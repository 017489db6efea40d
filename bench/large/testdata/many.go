// This program is the timed half of BenchmarkManyTypes. It prints a metric on each line.
package main

import (
	"context"
	"fmt"
	"log"

	"example.com/large/few"
	"example.com/large/many"
	"example.com/large/paired"
	"example.com/large/scenario"
	"github.com/waaseyaa/accessgen/runtime/access"
)

func rounds(n int) func() bool { return func() bool { n--; return n >= 0 } }

func main() {
	small, err := few.New(few.Policies{})
	if err != nil {
		log.Fatal(err)
	}
	var large *many.Access
	load := func() {
		if large, err = many.New(many.Policies{}); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(paired.Medians(rounds(1), load)[0].Seconds()*1000, "first-New-ms")
	fmt.Println(paired.Medians(rounds(50), load)[0].Seconds()*1000, "New-ms")

	ctx, requests := context.Background(), scenario.Requests()
	type ask = func(context.Context, access.Account, *scenario.Node) access.Result
	typed := func(view, update, remove ask) func(scenario.Request) bool {
		return func(r scenario.Request) bool {
			switch r.Op {
			case access.View:
				return view(ctx, r.Account, r.Node).IsAllowed()
			case access.Update:
				return update(ctx, r.Account, r.Node).IsAllowed()
			default:
				return remove(ctx, r.Account, r.Node).IsAllowed()
			}
		}
	}
	handler := func(h *access.Handler) func(scenario.Request) bool {
		return func(r scenario.Request) bool { return h.Check(ctx, r.Account, r.Op, r.Node).IsAllowed() }
	}
	gate := func(g *access.Gate) func(scenario.Request) bool {
		return func(r scenario.Request) bool { return g.Allows(ctx, r.Account, r.Op, r.Node) }
	}
	for name, pair := range map[string][2]func(scenario.Request) bool{
		"typed":   {typed(small.Node.View, small.Node.Update, small.Node.Delete), typed(large.Node.View, large.Node.Update, large.Node.Delete)},
		"handler": {handler(small.Handler()), handler(large.Handler())},
		"gate":    {gate(small.Gate()), gate(large.Gate())},
	} {
		var passes []func()
		for _, decide := range pair {
			for _, r := range requests {
				if decide(r) != scenario.ByHand(r.Account, r.Op, r.Node) {
					log.Fatalf("%s is wrong on %+v", name, r)
				}
			}
			passes = append(passes, func() {
				for range 5 {
					for _, r := range requests {
						decide(r)
					}
				}
			})
		}
		medians := paired.Medians(rounds(2000), passes...)
		fmt.Println(float64(medians[1])/float64(medians[0]), name+"-many/few")
	}
}
