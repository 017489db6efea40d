package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/waaseyaa/accessgen/generator"
)

func vetCommand() *cobra.Command {
	_, checks, _ := strings.Cut(generator.Analyzer().Doc, "\n\n")
	var unasked bool
	var options generator.UnaskedOptions
	cmd := &cobra.Command{
		Use:   "vet [packages]",
		Short: "Find authorization mistakes",
		Long: "Vet examines the packages, by default the whole module, and exits 1 if it finds a mistake.\n\n" +
			checks,
		Example: `  accessgen vet
  accessgen vet --format github ./web/...
  accessgen vet --unasked   # also finds handlers that never ask
  go vet -vettool="$(go tool -n accessgen)" -fix ./...   # also applies the offered fixes`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if !unasked && options != (generator.UnaskedOptions{}) {
				return errors.New("a baseline holds only the findings of --unasked; add that flag")
			}
			status := startProgress(cmd.ErrOrStderr())
			plan, err := generator.Build(cmd.Context(), generator.Options{Progress: status.show})
			if err != nil {
				status.stop()
				return err
			}
			status.show("compiling and examining")
			var findings generator.Problems
			if unasked {
				findings, err = plan.VetUnasked(cmd.Context(), options, args...)
			} else {
				findings, err = plan.Vet(cmd.Context(), args...)
			}
			status.stop()
			// A warning that is also a finding is printed once, as the finding.
			printProblems(cmd, "warning", slices.DeleteFunc(plan.Warnings, func(warning generator.Problem) bool {
				return slices.Contains(findings, warning)
			}))
			if printProblems(cmd, "error", findings); len(findings) > 0 {
				return errFindings
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&unasked, "unasked", false,
		"also find operations that no code asks, and handlers that send, save or delete without asking")
	cmd.Flags().StringVar(&options.Baseline, "baseline", "",
		"the `file` of findings that --unasked accepts (default unasked.baseline in the module's root)")
	cmd.Flags().BoolVar(&options.WriteBaseline, "write-baseline", false,
		"create the baseline, or remove from it what has been fixed")
	addProblemFormat(cmd)
	return cmd
}

// serveGoVet does what go vet asks of a -vettool, and reports whether the arguments were go vet's.
func serveGoVet(args []string) (bool, error) {
	switch {
	case slices.Equal(args, []string{"-V=full"}):
		// go vet caches findings by this line, and they also depend on the manifests.
		self, err := os.Executable()
		if err != nil {
			return true, err
		}
		program, err := os.Open(self)
		if err != nil {
			return true, err
		}
		defer program.Close()
		digest := sha256.New()
		digest.Write(generator.ManifestsDigest(context.Background(), "."))
		if _, err = io.Copy(digest, program); err == nil {
			_, err = fmt.Printf("accessgen version devel buildID=%x\n", digest.Sum(nil))
		}
		return true, err
	case slices.Equal(args, []string{"-flags"}), namesVetConfig(args):
		if slices.Contains(args, "-json") {
			if err := examineDependency(args[len(args)-1]); err != nil {
				return true, err
			}
		}
		unitchecker.Main(generator.Analyzer())
	}
	return false, nil
}

// examineDependency asks for the findings of a main module's package that go vet sees only as a
// dependency. It would cache that there are none, and answer so when the package is named later.
func examineDependency(configFile string) error {
	data, err := os.ReadFile(configFile)
	if err != nil {
		return err
	}
	var config unitchecker.Config
	if err := json.Unmarshal(data, &config); err != nil {
		return err
	}
	isLocalDependency := config.VetxOnly && config.ModulePath != "" && config.ModuleVersion == ""
	if !isLocalDependency {
		return nil
	}
	config.VetxOnly = false
	if data, err = json.Marshal(config); err != nil {
		return err
	}
	return os.WriteFile(configFile, data, 0o600)
}

// namesVetConfig reports whether args are those of go vet: any flags, and then one .cfg file.
func namesVetConfig(args []string) bool {
	if len(args) == 0 || !strings.HasSuffix(args[len(args)-1], ".cfg") {
		return false
	}
	return len(args) == 1 || strings.HasPrefix(args[0], "-")
}
