package translate

import (
	"slices"

	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// The constructors here only fold constants. The runtime simplifies further, once it has the account.

func truth(ok bool) *model.Cond {
	if ok {
		return &model.Cond{Kind: model.True, Size: 1}
	}
	return &model.Cond{Kind: model.False, Size: 1}
}

func node(kind model.CondKind, parts ...*model.Cond) *model.Cond {
	c := &model.Cond{Kind: kind, Parts: parts, Size: 1}
	for _, part := range parts {
		c.Size = min(c.Size+part.Size, maxSize+1)
	}
	return c
}

func not(c *model.Cond) *model.Cond {
	switch c.Kind {
	case model.True, model.False:
		return truth(c.Kind == model.False)
	case model.Not:
		return c.Parts[0]
	case model.Unknown, model.Undeclared:
		return c
	default:
		return node(model.Not, c)
	}
}

func and(a, b *model.Cond) *model.Cond { return join(model.And, model.False, a, b) }
func or(a, b *model.Cond) *model.Cond  { return join(model.Or, model.True, a, b) }

func join(kind, decisive model.CondKind, conds ...*model.Cond) *model.Cond {
	var parts []*model.Cond
	for _, c := range conds {
		switch {
		case c.Kind == decisive:
			return c
		case c.Kind == kind && c.Size <= maxSize:
			parts = append(parts, c.Parts...)
		case c.Kind > model.True && !slices.Contains(parts, c):
			parts = append(parts, c)
		}
	}
	switch len(parts) {
	case 0:
		return truth(decisive == model.False)
	case 1:
		return parts[0]
	default:
		return node(kind, parts...)
	}
}

func when(c, then, otherwise *model.Cond) *model.Cond {
	switch {
	case c.Kind == model.True || then == otherwise:
		return then
	case c.Kind == model.False:
		return otherwise
	case then.Kind == model.True:
		return or(c, otherwise)
	case then.Kind == model.False:
		return and(not(c), otherwise)
	case otherwise.Kind == model.True:
		return or(not(c), then)
	case otherwise.Kind == model.False:
		return and(c, then)
	default:
		return node(model.If, c, then, otherwise)
	}
}
