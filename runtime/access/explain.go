package access

import (
	"cmp"
	"context"
	"fmt"
	"strings"
)

// Explanation is a decision with every vote on it. Print it.
type Explanation struct {
	Decision
	// Result is what the same question gets from a check.
	Result Result
	// Votes are in voting order. Unlike a check, they go on past a Forbidden.
	Votes []Vote
}

// Vote is what one method of a policy said.
type Vote struct {
	Policy string
	// Method is a hook's name, or an ability's.
	Method string
	// Bundle is the one that was asked about, for create.
	Bundle string
	Result Result
	// Ignored is whether this is a grant of an operation that the hook may only forbid.
	Ignored bool
}

func explain(a Account, op Operation, field string, decide func(*tally) (entityType string)) Explanation {
	var votes []Vote
	t := tally{votes: &votes}
	entityType := decide(&t)
	return Explanation{t.decision(a, op, entityType, field), t.result, votes}
}

// Explain is [Handler.Check] with the votes. No Explain method tells the observer.
func (h *Handler) Explain(ctx context.Context, a Account, op Operation, e Entity) Explanation {
	return explain(a, op, "", func(t *tally) string { return h.check(ctx, a, op, e, t) })
}

// ExplainCreate is [Handler.CheckCreate] with the votes.
func (h *Handler) ExplainCreate(ctx context.Context, a Account, entityType, bundle string) Explanation {
	return explain(a, Create, "", func(t *tally) string {
		p := h.panel(entityType)
		p.create(ctx, a, bundle, t)
		return entityType
	})
}

// ExplainField is [Handler.CheckField] with the votes. The field is open unless the result is Forbidden.
func (h *Handler) ExplainField(ctx context.Context, a Account, op FieldOperation, e Entity, field string) Explanation {
	return explain(a, Operation(op.String()), field, func(t *tally) string { return h.field(ctx, a, op, e, field, t) })
}

// Explain is [Gate.Check] with the votes.
func (g *Gate) Explain(ctx context.Context, a Account, ability Operation, subject any) Explanation {
	_, op := typeQuestion(ability, subject)
	return explain(a, op, "", func(t *tally) string { return g.check(ctx, a, ability, subject, t) })
}

// Explain is [Decider.Check] with the votes.
func (d *Decider) Explain(ctx context.Context, a Account, op Operation, e Entity) Explanation {
	return explain(a, op, "", func(t *tally) string {
		d.check(ctx, a, op, e, t)
		return d.entityType.ID
	})
}

// String returns the question and its answer on one line, and each vote on a line below.
func (x Explanation) String() string {
	who, what := "a guest", cmp.Or(x.EntityType, "nothing")
	if !x.Account.IsZero() {
		who = "account " + x.Account.String()
	}
	if x.Field != "" {
		what = "the field " + x.Field + " of " + what
	}
	var text strings.Builder
	fmt.Fprintf(&text, "may %s %s %s? %s", who, x.Operation, what, x.verdict())

	names, width := make([]string, len(x.Votes)), 0
	for i, v := range x.Votes {
		if names[i] = v.Policy + " " + v.Method; v.Bundle != "" {
			names[i] += " (" + v.Bundle + ")"
		}
		width = max(width, len(names[i]))
	}
	for i, v := range x.Votes {
		fmt.Fprintf(&text, "\n  %-*s  %s", width, names[i], v.Result)
		if cause := v.Result.Cause(); cause != nil {
			text.WriteString(": " + cause.Error())
		}
		if v.Ignored {
			text.WriteString(", which does not count: the operation is not in its operations=")
		}
	}
	return text.String()
}

func (x Explanation) verdict() string {
	switch {
	case x.Status == StatusNeutral && x.Field != "":
		return "yes: no policy forbids it"
	case x.Status == StatusNeutral:
		return "no: no policy allows it"
	case x.Status == StatusAllowed:
		return "yes: " + x.Policy + " allows it"
	case x.Policy == "":
		return "no: " + x.Reason
	case x.Result.Cause() != nil:
		return "no: " + x.Policy + " failed"
	default:
		return "no: " + x.Policy + " forbids it"
	}
}
