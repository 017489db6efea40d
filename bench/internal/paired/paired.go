// Package paired times rivals in turn, so that whatever else the machine does slows them alike.
package paired

import (
	"math/rand/v2"
	"slices"
	"time"
)

// Medians runs each function once a round, for as long as more is true, and returns the median time of each.
func Medians(more func() bool, rivals ...func()) []time.Duration {
	return percentiles(50, more, rivals, func([]int) {})
}

// Quickest is as [Medians] for rivals that take about a time slice, whose median on a busy machine is mostly waiting.
// It returns the 10th percentile of each, and shuffles the turns so that none always follows the same rival.
func Quickest(more func() bool, rivals ...func()) []time.Duration {
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // It only orders the turns.
	return percentiles(10, more, rivals, func(order []int) {
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	})
}

func percentiles(percent int, more func() bool, rivals []func(), reorder func([]int)) []time.Duration {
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
	found := make([]time.Duration, len(rivals))
	for i, taken := range times {
		slices.Sort(taken)
		found[i] = taken[len(taken)*percent/100]
	}
	return found
}
