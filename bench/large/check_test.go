//go:build linux

package large

import (
	"fmt"
	"syscall"
	"testing"
	"time"
)

// BenchmarkCheck runs "accessgen check" and "go list ./..." in turn on 1,000 packages, and reports
// the ratio of their times and the largest resident size of accessgen or any process under it.
func BenchmarkCheck(b *testing.B) {
	for _, policies := range []int{50, 1000} {
		a := newApp(b)
		a.fill(1000, policies)
		a.run(nil, a.tool, "generate")
		// The go command does not cache what it learns from files changed in the last two seconds.
		time.Sleep(3 * time.Second)
		a.run(nil, a.tool, "check")
		a.run(nil, "go", "list", "./...")

		for _, cache := range []string{"warm", "empty"} {
			b.Run(fmt.Sprintf("policies=%d/cache=%s", policies, cache), func(b *testing.B) {
				timed := func(name string, args ...string) (time.Duration, int64) {
					var env []string
					if cache == "empty" {
						env = []string{"GOCACHE=" + b.TempDir()}
					}
					start := time.Now()
					state, _ := a.run(env, name, args...)
					usage, _ := state.SysUsage().(*syscall.Rusage)
					return time.Since(start), usage.Maxrss
				}
				const rounds = 3
				var list, check time.Duration
				var peak int64
				for range b.N * rounds {
					listTime, _ := timed("go", "list", "./...")
					checkTime, kilobytes := timed(a.tool, "check")
					list, check, peak = list+listTime, check+checkTime, max(peak, kilobytes)
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(check.Seconds()/float64(b.N*rounds), "s/check")
				b.ReportMetric(check.Seconds()/list.Seconds(), "x-go-list")
				b.ReportMetric(float64(peak)/1024, "MB")
			})
		}
	}
}
