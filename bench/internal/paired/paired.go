// Package paired times rivals in turn, so that whatever else the machine does slows them alike.
package paired

import (
	"math/rand/v2"
	"slices"
	"time"
)

// Medians runs each function once a round, for as long as more is true, and returns the median time of each.
func Medians(more func() bool, rivals ...func()) []time.Duration {
	return medians(more, rivals, func([]int) {})
}

// Shuffled is [Medians] in a new order each round.
// In a fixed order, one rival always finds the caches as another left them.
func Shuffled(more func() bool, rivals ...func()) []time.Duration {
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // It only orders the turns.
	return medians(more, rivals, func(order []int) {
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	})
}

func medians(more func() bool, rivals []func(), reorder func([]int)) []time.Duration {
	order := make([]int, len(rivals))
	for i := range order {
		order[i] = i
	}
	times := make([][]time.Duration, len(rivals))
	for more() {
		reorder(order)
		for _, i := range order {
			start := time.Now()
			rivals[i]()
			times[i] = append(times[i], time.Since(start))
		}
	}
	medians := make([]time.Duration, len(rivals))
	for i, taken := range times {
		slices.Sort(taken)
		medians[i] = taken[len(taken)/2]
	}
	return medians
}
