package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/waaseyaa/accessgen/generator"
)

// say prints a line. If that fails there is nowhere left to say so, and the exit code still stands.
func say(w io.Writer, format string, args ...any) { _, _ = fmt.Fprintf(w, format+"\n", args...) }

func printError(cmd *cobra.Command, err error) {
	if problems, ok := errors.AsType[generator.Problems](err); ok {
		printProblems(cmd, "error", problems)
	} else if forGitHub(cmd) {
		printProblems(cmd, "error", generator.Problems{{What: err.Error()}})
	} else {
		say(cmd.ErrOrStderr(), "accessgen: %v", err)
	}
}

// printProblems prints problems of the level "error" or "warning".
func printProblems(cmd *cobra.Command, level string, problems generator.Problems) {
	for _, p := range problems {
		if forGitHub(cmd) {
			say(cmd.OutOrStdout(), "%s", annotation(level, p))
			continue
		}
		if level == "warning" {
			p.What = "warning: " + p.What
		}
		if p.Pos.Filename == "" {
			p.What = "accessgen: " + p.What
		}
		say(cmd.ErrOrStderr(), "%v", p)
	}
}
