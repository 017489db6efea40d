package access

import (
	"context"
	"sync/atomic"
)

// Decider is the part of a [Handler] that answers for one entity type. The typed API asks it
// whether the policies may be called directly, and hands the question over if not.
type Decider struct {
	direct     atomic.Bool
	rules      atomic.Pointer[[]*Rule]
	entityType EntityType
	handler    *Handler
}

func (d *Decider) panel() panel {
	return panel{id: d.entityType.ID, rules: loadRules(&d.rules), known: &d.entityType}
}

// Direct reports whether calling the generated policies with a gives the whole answer: a is not
// nil, no policy was added at run time, and there is no observer.
func (d *Decider) Direct(a Account) bool {
	return d.direct.Load() && !maybeNil(a)
}

// Added returns the ids of the policies that were added at run time and vote on the entity type.
func (d *Decider) Added() []string {
	if d.entityType.ID == "" {
		return []string{"an Access that New did not make"}
	}
	var ids []string
	for _, rule := range loadRules(&d.rules) {
		if rule.added {
			ids = append(ids, rule.ID)
		}
	}
	return ids
}

// Check is [Handler.Check], but forbids an entity of another entity type.
func (d *Decider) Check(ctx context.Context, a Account, op Operation, e Entity) Result {
	var t tally
	d.check(ctx, a, op, e, &t)
	return d.handler.report(ctx, a, op, d.entityType.ID, "", &t)
}

func (d *Decider) check(ctx context.Context, a Account, op Operation, e Entity, t *tally) {
	switch p := d.panel(); {
	case maybeNil(e) && isNil(e):
		t.result = noEntity()
	case e.EntityTypeID() != p.id:
		t.result = Forbidden("the entity is of another entity type")
	default:
		p.check(ctx, a, op, e, t)
	}
}

// CheckCreate is [Handler.CheckCreate] for the decider's entity type.
func (d *Decider) CheckCreate(ctx context.Context, a Account, bundle string) Result {
	var t tally
	p := d.panel()
	p.create(ctx, a, bundle, &t)
	return d.handler.report(ctx, a, Create, p.id, "", &t)
}

// CheckType asks an ability that takes no subject.
func (d *Decider) CheckType(ctx context.Context, a Account, op Operation) Result {
	var t tally
	p := d.panel()
	p.checkType(ctx, a, op, &t)
	return d.handler.report(ctx, a, op, p.id, "", &t)
}
