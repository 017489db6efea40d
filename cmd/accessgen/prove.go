package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/waaseyaa/accessgen/generator"
)

func proveCommand() *cobra.Command {
	var source sourceFlags
	var limit time.Duration
	var failOnEscalation bool
	cmd := &cobra.Command{
		Use:   "prove [packages]",
		Short: "Prove the never and always claims",
		Long: `Prove checks each claim for every account and entity, and runs no code. A claim is a function:

  //waaseyaa:never operations=view,update
  func OtherTenant(u *User, d *Doc) bool { return u.Tenant != d.Tenant }

It exits 1 for a claim that has a counterexample, that cannot be decided, or whose function can
never be true, and if the module has a directive that no manifest covers.

It also warns of an operation that has rules but that nobody can ever do, and of a rule that can
never change an outcome.

And it warns of an escalation: an allowed create, update or delete after which its writer may do
something that they could not before. Accept one above the rule that grants the write:

  //accessgen:ignore doc.delete: an editor may take a document over`,
		Example: `  accessgen prove
  accessgen prove --fail-on-escalation
  accessgen prove --format github --time-limit 1m`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if limit <= 0 {
				return errors.New("--time-limit must be more than zero; write a time such as 30s")
			}
			prove := generator.Prove
			if failOnEscalation {
				prove = generator.ProveStrictly
			}
			status := startProgress(cmd.ErrOrStderr())
			proof, err := prove(cmd.Context(), generator.Options{
				Out: source.out, Packages: args, Tags: source.tags, Exclude: source.exclude, Progress: status.show,
			}, limit)
			status.stop()
			if err != nil {
				return err
			}
			return printProof(cmd, proof, failOnEscalation)
		},
	}
	source.register(cmd)
	addProblemFormat(cmd)
	cmd.Flags().DurationVar(&limit, "time-limit", 10*time.Second,
		"`time` for each question, past which it is undecided")
	cmd.Flags().BoolVar(&failOnEscalation, "fail-on-escalation", false,
		"exit 1 on an escalation that no comment accepts, or that is not ruled out")
	return cmd
}

func printProof(cmd *cobra.Command, proof *generator.Proof, failOnEscalation bool) error {
	for _, line := range proof.Proved {
		say(cmd.OutOrStdout(), "%s", line)
	}
	printProblems(cmd, "warning", proof.Warnings)
	printEscalations(cmd, proof, failOnEscalation)
	printProblems(cmd, "error", proof.Failures)
	if proof.Claims == 0 {
		say(cmd.OutOrStdout(), "There are no claims. Mark a function //waaseyaa:never or //waaseyaa:always.")
	} else {
		say(cmd.OutOrStdout(), "Claims proved: %d of %d.", len(proof.Proved), proof.Claims)
	}
	if len(proof.Failures) > 0 || failOnEscalation && len(proof.Escalations) > 0 {
		return errFindings
	}
	return nil
}

// printEscalations prints the gains of each write with an example, and those that are not ruled out with the cause.
func printEscalations(cmd *cobra.Command, proof *generator.Proof, fail bool) {
	const remedy = "refuse the write, or accept it at that rule with //accessgen:ignore, the gain and a reason"
	level, prefix := "warning", "warning: "
	if fail {
		level, prefix = "error", ""
	}
	for _, e := range proof.Escalations {
		for _, f := range e.Findings() {
			if forGitHub(cmd) {
				problem := generator.Problem{Pos: f.Pos, What: f.What + "\n  " + f.Detail, Remedy: remedy}
				say(cmd.OutOrStdout(), "%s", annotation(level, problem))
			} else {
				say(cmd.ErrOrStderr(), "%s%s (%s:%d)\n  %s", prefix, f.What, f.Pos.Filename, f.Pos.Line, f.Detail)
			}
		}
	}
	if len(proof.Escalations) > 0 && !forGitHub(cmd) {
		say(cmd.ErrOrStderr(), "For each escalation, %s.", remedy)
	}
}
