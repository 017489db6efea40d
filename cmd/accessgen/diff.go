package main

import (
	"encoding/json"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/waaseyaa/accessgen/generator"
)

func diffCommand() *cobra.Command {
	var out string
	var failOnWiden bool
	var limit time.Duration
	format := &choice{options: []string{"text", "markdown", "json"}}
	cmd := &cobra.Command{
		Use:   "diff REV|RANGE|FILE",
		Short: "Say whom the changes since a git revision let in",
		Long: `Diff compares what the policies mean now with what they meant at a git revision. Each operation,
field and write rule is unchanged (proved), narrower, wider with an example, or undecided. It also
lists the changes to routes, fields and tables, and marks those that may widen access.

A range compares commits, as in git diff: A..B compares A with B, and A...B their merge base with B.
Given a manifest file, it compares the policies by their signatures alone.

` + blindSpots,
		Example: `  accessgen diff main
  accessgen diff origin/main...HEAD --fail-on-widen --format markdown
  accessgen diff old.manifest.json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if limit <= 0 {
				return errors.New("--time-limit must be more than zero; write one like 30s")
			}
			status := startProgress(cmd.ErrOrStderr())
			opts := generator.Options{Out: out, Progress: status.show}
			review, err := generator.Diff(cmd.Context(), opts, args[0], limit)
			status.stop()
			if err != nil {
				return err
			}
			printProblems(cmd, "warning", review.Plan.Warnings)
			printProblems(cmd, "warning", review.Plan.Findings)
			if format.String() == "json" {
				err = printReviewJSON(cmd, review, args[0])
			} else {
				reviewPrinter{cmd.OutOrStdout(), format.String() == "markdown"}.review(review, args[0])
			}
			if err == nil && failOnWiden && review.Widens() {
				return errFindings
			}
			return err
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "of the module's manifests, compare the one in this `folder`")
	cmd.Flags().BoolVar(&failOnWiden, "fail-on-widen", false, "exit 1 if a change widens access, or may")
	cmd.Flags().DurationVar(&limit, "time-limit", 10*time.Second,
		"the `time` for one decision, after which it is undecided")
	format.register(cmd)
	return cmd
}

func printReviewJSON(cmd *cobra.Command, review *generator.Review, base string) error {
	type difference struct {
		Text   string `json:"text"`
		Widens bool   `json:"widens"`
	}
	type manifest struct {
		Dir         string                     `json:"dir"`
		ByMeaning   bool                       `json:"byMeaning"`
		Reason      string                     `json:"reason,omitempty"`
		Differences []difference               `json:"differences"`
		Decisions   []generator.DecisionChange `json:"decisions"`
	}
	document := struct {
		Base      string     `json:"base"`
		Widens    bool       `json:"widens"`
		Manifests []manifest `json:"manifests"`
	}{Base: base, Widens: review.Widens()}
	for _, m := range review.Manifests {
		differences := []difference{}
		for _, d := range m.Differences {
			differences = append(differences, difference(d))
		}
		decisions := append([]generator.DecisionChange{}, m.Decisions...)
		document.Manifests = append(document.Manifests,
			manifest{m.Dir, m.SignaturesOnly == "", m.SignaturesOnly, differences, decisions})
	}
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}
