package query

import (
	"fmt"
	"slices"
	"strings"
)

// Exact reports whether c matches just the rows that are allowed. If not, it matches those and
// maybe more, and each row must be checked. [And], [Or] and [Not] keep that promise.
func (c Cond) Exact() bool { return len(c.unknowns(nil)) == 0 }

// unknowns adds the policies whose part in c is not known.
func (c Cond) unknowns(policies []string) []string {
	if c.kind == leaf && c.test.op == unknown && !slices.Contains(policies, c.test.policy) {
		return append(policies, c.test.policy)
	}
	for _, part := range c.parts {
		policies = part.unknowns(policies)
	}
	return policies
}

// settle replaces the tests of one kind. Negation is always at the leaves, so All
// can only add rows, and None only drop them.
func (c Cond) settle(op Op, with Cond) Cond {
	c, _ = c.rewrite(func(t *test) (Cond, bool) { return with, t.op == op })
	return c
}

// Exactly passes on an exact condition. For any other it returns one that matches no row, and an
// error that matches [ErrInexact] and names the policies.
func Exactly(c Cond, err error) (Cond, error) {
	if err != nil {
		return None(), err
	}
	if policies := c.unknowns(nil); len(policies) > 0 {
		return None(), fmt.Errorf("%w: it is not known which rows %s allows; use Candidates and check each row, or see accessgen list",
			ErrInexact, strings.Join(policies, " or "))
	}
	return c, nil
}
