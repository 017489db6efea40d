// Package inrule marks the context that a rule is handed. By that a guarded database knows the rule's statements on
// any goroutine, and hides no row from them.
package inrule

import "context"

type key struct{}

// Enter returns the context to hand to a rule.
func Enter(ctx context.Context) context.Context { return set(ctx, true) }

// Leave returns the context for code that is called during a decision and is no rule.
func Leave(ctx context.Context) context.Context { return set(ctx, false) }

// Is reports whether ctx is, or derives from, one that a rule was handed.
func Is(ctx context.Context) bool { return ctx != nil && ctx.Value(key{}) == true }

func set(ctx context.Context, in bool) context.Context {
	if ctx == nil || Is(ctx) == in {
		return ctx
	}
	return context.WithValue(ctx, key{}, in)
}
