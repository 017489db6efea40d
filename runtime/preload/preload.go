// Package preload reads from a database the relations that rules need. Only generated code uses it: an application
// calls the Load method of an entity type's typed API.
package preload

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/internal/table"
	"github.com/waaseyaa/accessgen/runtime/manifest"
	"github.com/waaseyaa/accessgen/runtime/query"
	"github.com/waaseyaa/accessgen/runtime/schema"
	"github.com/waaseyaa/accessgen/runtime/support"
)

// Needs says what the rules read through the relations of one struct type.
type Needs struct {
	// Manifest is the manifest's JSON, and Type the struct's name among its tables.
	Manifest []byte
	Type     string
	Graph    support.Needs
	// Operations has the nodes of Graph for each operation, and Other is the node for any that it lacks.
	Operations map[access.Operation][]int
	Other      int
	// All is the node for what any rule reads. It is 0 if a decision notices each relation that is not loaded.
	All int
}

// Loader loads the relations of the struct type E. Its zero value is ready to use, and it is safe for concurrent use.
type Loader[E any] struct {
	once sync.Once
	// plans and other make each plan when it is first used, so that one which cannot be made stops no other.
	plans map[access.Operation]planFunc
	other planFunc
}

type planFunc func() (*table.Plan, error)

// Load replaces the relations that op needs in each of the entities that is not nil. Only its first call calls needs.
func (l *Loader[E]) Load(
	ctx context.Context, db schema.DB, dialect query.Dialect, op access.Operation, entities []*E, needs func() Needs,
) error {
	l.once.Do(func() { l.plans, l.other = plans(needs(), reflect.TypeFor[E]()) })
	planOf, ok := l.plans[op]
	if !ok {
		planOf = l.other
	}
	rows := make([]reflect.Value, 0, len(entities))
	for _, e := range entities {
		if e != nil {
			rows = append(rows, reflect.ValueOf(e).Elem())
		}
	}
	plan, err := planOf()
	if err == nil {
		err = plan.Load(ctx, db, dialect, rows)
	}
	if err != nil {
		return fmt.Errorf("accessgen: the relations of %s for %s: %w", reflect.TypeFor[E](), op, err)
	}
	return nil
}

func plans(n Needs, goType reflect.Type) (byOperation map[access.Operation]planFunc, other planFunc) {
	t, name, err := describe(n, goType)
	graph := make(table.Needs, len(n.Graph))
	for i, node := range n.Graph {
		for _, need := range node {
			graph[i] = append(graph[i], table.Need(need))
		}
	}
	planFor := func(roots ...int) planFunc {
		return sync.OnceValues(func() (*table.Plan, error) {
			if err != nil {
				return nil, err
			}
			return t.Plan(name, graph, roots, n.All)
		})
	}
	byOperation = map[access.Operation]planFunc{}
	for op, roots := range n.Operations {
		byOperation[op] = planFor(roots...)
	}
	return byOperation, planFor(n.Other)
}

// describe returns how the struct is stored, and the name of its table.
func describe(n Needs, goType reflect.Type) (*table.Table, string, error) {
	m, err := manifest.Parse(n.Manifest)
	if err != nil {
		return nil, "", err
	}
	t, err := table.New(m.Tables, n.Type, goType)
	if err != nil {
		return nil, "", err
	}
	i := slices.IndexFunc(m.Tables, func(t manifest.Table) bool { return t.Type == n.Type })
	return t, m.Tables[i].Name, nil
}
