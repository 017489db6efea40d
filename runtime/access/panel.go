package access

import (
	"context"
	"slices"
)

// A panel is the rules that vote on one entity type, in voting order. Its methods define what a
// decision is. Generated code reaches the same answers by direct calls in the common case, and
// hands every other case to a panel.
type panel struct {
	id    string
	rules []*Rule
	// known is nil for an entity type that no directive names. Only then do rules hold some that
	// may not apply.
	known *EntityType
}

func noEntity() Result { return Forbidden("there is no entity") }

func (p panel) seats(rule *Rule) bool {
	return p.known != nil || rule.AppliesTo == nil || rule.AppliesTo(p.id)
}

// admit is Forbidden for an entity that has the panel's id but not its Go type.
func (p panel) admit(e Entity) Result {
	wrong := p.known != nil && p.known.Is != nil && !p.known.Is(e)
	return ForbiddenIf(wrong, "the entity is of the wrong Go type")
}

func (p panel) check(ctx context.Context, a Account, op Operation, e Entity) Result {
	result := p.admit(e)
	if result.IsForbidden() {
		return result
	}
	if op == Create {
		bundle := ""
		if p.known != nil && p.known.Bundle != nil {
			bundle = p.known.Bundle(e)
		}
		return p.create(ctx, a, bundle)
	}
	a = OrGuest(a)
	for _, rule := range p.rules {
		if !p.seats(rule) {
			continue
		}
		if rule.Access != nil {
			if vote := rule.Access(ctx, a, op, e); vote.IsForbidden() || p.grantable(rule, op) {
				result = result.OrIf(vote)
			}
		}
		if ability := rule.ability(op); ability != nil && !result.IsForbidden() {
			result = result.OrIf(ability.Ask(ctx, a, e))
		}
		if result.IsForbidden() {
			break
		}
	}
	return result
}

// grantable keeps a misspelt operation from slipping past an ability to a blanket grant.
func (p panel) grantable(rule *Rule, op Operation) bool {
	return op == View || op == Update || op == Delete || slices.Contains(rule.Operations, op) ||
		p.known != nil && slices.Contains(p.known.subjectAbilities, op)
}

// checkType answers for the entity type itself, with no entity at hand.
func (p panel) checkType(ctx context.Context, a Account, op Operation) Result {
	if op == Create {
		return p.create(ctx, a, "")
	}
	needsEntity := op == View || op == Update || op == Delete
	for _, rule := range p.rules {
		if !p.seats(rule) {
			continue
		}
		if ability := rule.ability(op); ability != nil && !ability.Subject {
			return ability.Ask(ctx, OrGuest(a), nil)
		}
		needsEntity = needsEntity || p.grantable(rule, op)
	}
	return ForbiddenIf(needsEntity, "the operation needs an entity")
}

func (p panel) create(ctx context.Context, a Account, bundle string) Result {
	a = OrGuest(a)
	switch {
	case p.known == nil || len(p.known.Bundles) == 0 || slices.Contains(p.known.Bundles, bundle):
		return p.createBundle(ctx, a, bundle)
	case bundle != "":
		return Forbidden("the entity type has no such bundle")
	}
	result := p.createBundle(ctx, a, p.known.Bundles[0])
	for _, bundle := range p.known.Bundles[1:] {
		if result.IsForbidden() {
			break
		}
		result = result.AndIf(p.createBundle(ctx, a, bundle))
	}
	return result
}

func (p panel) createBundle(ctx context.Context, a Account, bundle string) Result {
	var result Result
	for _, rule := range p.rules {
		if !p.seats(rule) {
			continue
		}
		if rule.CreateAccess != nil {
			result = result.OrIf(rule.CreateAccess(ctx, a, p.id, bundle))
		}
		if ability := rule.ability(Create); ability != nil && !result.IsForbidden() {
			result = result.OrIf(ability.Ask(ctx, a, nil))
		}
		if result.IsForbidden() {
			break
		}
	}
	return result
}

// field expects an admitted entity and an account that is not nil.
func (p panel) field(ctx context.Context, a Account, op FieldOperation, e Entity, field string) Result {
	var result Result
	for _, rule := range p.rules {
		if rule.FieldAccess == nil || !p.seats(rule) {
			continue
		}
		if result = result.OrIf(rule.FieldAccess(ctx, a, op, e, field)); result.IsForbidden() {
			break
		}
	}
	return result
}
