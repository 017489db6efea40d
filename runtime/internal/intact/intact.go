// Package intact lets a list ask what the rules themselves say, as if no row had a parent that is gone or a chain
// that is too long. Such a list may hold rows on which a decision fails.
package intact

import "context"

type key struct{}

// Assume returns the context for such a list.
func Assume(ctx context.Context) context.Context { return context.WithValue(ctx, key{}, true) }

// Assumed reports whether ctx comes from [Assume].
func Assumed(ctx context.Context) bool { return ctx != nil && ctx.Value(key{}) != nil }
