package large

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
)

// borrow copies a file of this module into the application.
func (a *app) borrow(from, to string) {
	a.tb.Helper()
	data, err := os.ReadFile(from)
	if err != nil {
		a.tb.Fatal(err)
	}
	a.write(to, strings.ReplaceAll(string(data), "github.com/waaseyaa/accessgen/bench/", "example.com/large/"))
}

// BenchmarkManyTypes compiles the scenario with and without 1,000 more entity types, each with a
// policy, into one program. It reports the time to compile the larger output, to load it, and the
// ratio of the two programs' decisions.
func BenchmarkManyTypes(b *testing.B) {
	a := newApp(b)
	a.borrow("../scenario/scenario.go", "scenario/scenario.go")
	a.borrow("../policy/policy.go", "policy/policy.go")
	a.borrow("../internal/paired/paired.go", "paired/paired.go")
	a.borrow("testdata/many.go", "main.go")
	records := "package records\n" + importAccess
	for n := range 1000 {
		records += policy(n)
	}
	a.write("records/records.go", records)
	a.run(nil, a.tool, "generate", "--out", "many", "./policy", "./records")
	a.run(nil, a.tool, "generate", "--out", "few", "./policy")
	a.run(nil, "go", "build", "./few", "./records")
	start := time.Now()
	a.run(nil, "go", "build", "./many")
	compiled := time.Since(start)

	_, out := a.run(nil, "go", "run", ".")
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(compiled.Seconds(), "compile-s")
	for line := range strings.Lines(out) {
		var value float64
		var unit string
		if _, err := fmt.Sscan(line, &value, &unit); err != nil {
			b.Fatalf("%q: %v", line, err)
		}
		b.ReportMetric(value, unit)
	}
}
