// This file says who a guarded database works for: an account, the system, or a rule that is being asked.

package access

import "context"

// An actorContext carries an account, or else the reason for acting as the system. One key finds either, so that
// the inner one wins.
type actorContext struct {
	context.Context //nolint:containedctx // It is a context itself.
	// account is nil for the system.
	account Account
	reason  string
}

type actorKey struct{}

// Value implements [context.Context].
func (c *actorContext) Value(key any) any {
	switch key.(type) {
	case actorKey:
		return c
	case accountKey:
		if c.account != nil {
			return c.account
		}
	}
	return c.Context.Value(key)
}

// AsSystem returns a context in which a guarded database checks nothing, as migrations and sign-in need. The
// observer is told of each such statement on a guarded table, with reason as the Reason.
//
// Of AsSystem and [WithAccount], the inner one wins. It changes no decision, and [AccountFrom] still gives the account.
func AsSystem(ctx context.Context, reason string) context.Context {
	return &actorContext{Context: ctx, reason: reason}
}

// SystemFrom returns the reason that was given to [AsSystem], and whether ctx acts as the system.
func SystemFrom(ctx context.Context) (reason string, ok bool) {
	if c, ok := ctx.Value(actorKey{}).(*actorContext); ok && c.account == nil {
		return c.reason, true
	}
	return "", false
}

// Stored returns the Stored of an [EntityType], or nil. Only package guard calls it.
func (h *Handler) Stored(entityType string) any {
	if d := h.known.find(entityType); d != nil {
		return d.entityType.Stored
	}
	return nil
}

// MarkRules has later decisions and lists mark the context that they hand to rules. That costs an allocation and the
// typed API's direct calls, so it is only for a handler that guards a database, and only for the entity types that
// have a rule which uses its context or was added at run time. Only package guard calls it.
func (h *Handler) MarkRules() {
	h.adding.Lock()
	defer h.adding.Unlock()
	h.marks.Store(true)
	for _, d := range h.known.slots {
		if d != nil {
			if d.setRules(d.ruleSet().rules); d.ruleSet().marks {
				d.direct.Store(false)
			}
		}
	}
}
