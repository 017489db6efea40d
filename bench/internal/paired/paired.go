// Package paired times rivals in turn, so that whatever else the machine does slows them alike.
package paired

import (
	"slices"
	"time"
)

// Medians runs each function once a round, for as long as more is true, and returns the median time of each.
func Medians(more func() bool, rivals ...func()) []time.Duration {
	times := make([][]time.Duration, len(rivals))
	for more() {
		for i, run := range rivals {
			start := time.Now()
			run()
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
