// Command custom is the pinned golangci-lint with accessgen's module plugin. It is what "golangci-lint custom" would
// build, but needs no clone of golangci-lint.
package main

import (
	"fmt"
	"os"
	"runtime"

	"github.com/golangci/golangci-lint/v2/pkg/commands"
	"github.com/golangci/golangci-lint/v2/pkg/exitcodes"

	_ "github.com/waaseyaa/accessgen/adapters/golangci"
)

func main() {
	// With this version, golangci-lint keys its cache by the program itself, so a newer accessgen starts afresh.
	if err := commands.Execute(commands.BuildInfo{Version: "(devel)", GoVersion: runtime.Version()}); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(exitcodes.Failure)
	}
}
