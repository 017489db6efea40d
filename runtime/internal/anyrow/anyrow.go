// Package anyrow lets a list ask, at little cost, whether the rules say the same of every row. Such a list knows
// nothing of a row, and takes it that no parent is gone and no chain too long. Only an exact answer means anything.
package anyrow

import "context"

type key struct{}

// Ask returns the context for such a list.
func Ask(ctx context.Context) context.Context { return context.WithValue(ctx, key{}, true) }

// Asked reports whether ctx comes from [Ask].
func Asked(ctx context.Context) bool { return ctx != nil && ctx.Value(key{}) != nil }
