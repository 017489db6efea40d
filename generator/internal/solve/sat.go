package solve

import (
	"slices"
	"time"

	"github.com/go-air/gini"
	"github.com/go-air/gini/z"
)

// A sat hands an encoder's facts to the SAT solver, and keeps the last values that satisfied them.
type sat struct {
	*encoder
	solver *gini.Gini
	// numbers holds the solver's variable for each node that it has been told of.
	numbers map[int]z.Var
	defined map[int]bool
	model   map[int]bool
	// db is set if the model must be a database. The facts that are added for that hold where guard does.
	db    *database
	guard lit
}

func newSAT(e *encoder) *sat {
	s := &sat{encoder: e, solver: gini.New(), numbers: map[int]z.Var{0: 1}, defined: map[int]bool{}}
	s.clause(yes)
	for _, fact := range e.facts {
		s.add(fact)
	}
	return s
}

// add makes l true from now on. Once the solver has run, l must be possible: gini forgets that the facts
// contradict each other when it is given another clause, and may then end the program.
func (s *sat) add(l lit) {
	s.define(l)
	s.clause(l)
}

// define tells the solver of the gates that compute l.
func (s *sat) define(l lit) {
	s.walk(l, s.defined, func(node int) {
		s.numbers[node] = z.Var(len(s.numbers) + 1)
		if len(s.numbers)%4096 == 0 {
			s.checkTime()
		}
		own, gate := literal(node), s.gates[node]
		if !s.isGate(node) {
			// The solver knows a variable only from a clause. This one is always true.
			s.clause(own, yes)
			return
		}
		s.clause(own.not(), gate[0])
		s.clause(own.not(), gate[1])
		s.clause(own, gate[0].not(), gate[1].not())
	})
}

func (s *sat) external(l lit) z.Lit {
	if l.negated() {
		return s.numbers[l.node()].Neg()
	}
	return s.numbers[l.node()].Pos()
}

func (s *sat) clause(lits ...lit) {
	for _, l := range lits {
		s.solver.Add(s.external(l))
	}
	s.solver.Add(z.LitNull)
}

// satisfy reports whether the facts and the assumptions can all be true, and if so keeps the model.
func (s *sat) satisfy(assumptions ...lit) (ok bool) {
	if s.db == nil {
		return s.findModel(assumptions)
	}
	kept := s.model
	defer func() {
		if !ok { // Time may also have run out.
			s.model = kept
		}
	}()
	for s.findModel(append(assumptions, s.guard)) {
		if s.isDatabase() {
			return true
		}
	}
	return false
}

func (s *sat) findModel(assumptions []lit) bool {
	s.checkTime()
	if slices.Contains(assumptions, no) {
		return false
	}
	for _, l := range assumptions {
		s.define(l)
	}
	for _, l := range assumptions {
		s.solver.Assume(s.external(l))
	}
	if !s.run() {
		return false
	}
	s.model = map[int]bool{}
	for node, number := range s.numbers {
		if !s.isGate(node) && number <= s.solver.MaxVar() && s.solver.Value(number.Pos()) {
			s.model[node] = true
		}
	}
	return true
}

// run runs the solver until it has an answer or the context ends. The solver cannot watch a context, so one
// that is cancelled leaves it running until the deadline.
func (s *sat) run() bool {
	left := time.Hour
	if deadline, ok := s.ctx.Deadline(); ok {
		left = time.Until(deadline)
	}
	done := make(chan int, 1)
	go func() { done <- s.solver.Try(left) }()
	select {
	case result := <-done:
		if result != 0 {
			return result > 0
		}
	case <-s.ctx.Done():
	}
	panic(errTime)
}

// holds reports whether l is true in the model. A variable that the solver was not told of is false.
func (s *sat) holds(l lit) bool { return s.evaluate(l, func(int) bool { return true }) == yes }

// holdsFrom reports whether the model's values from these origins are enough to make l true.
func (s *sat) holdsFrom(l lit, origins []*origin) bool {
	return s.evaluate(l, func(node int) bool { return slices.Contains(origins, s.leaves[node].place.origin) }) == yes
}

// evaluate returns yes or no for l, given the model's values of the variables that are known.
// It returns another literal if those do not settle it.
func (s *sat) evaluate(l lit, known func(node int) bool) lit {
	const open = yes + 1
	values := map[int]lit{0: no}
	value := func(l lit) lit { return values[l.node()] ^ truth(l.negated()) }
	s.walk(l, map[int]bool{}, func(node int) {
		x, y := value(s.gates[node][0]), value(s.gates[node][1])
		switch gate := s.isGate(node); {
		case !gate && known(node):
			values[node] = truth(s.model[node])
		case gate && (x == no || y == no):
			values[node] = no
		case gate && x == yes && y == yes:
			values[node] = yes
		default:
			values[node] = open
		}
	})
	return value(l)
}

// valueOf returns the constant that v is in the model.
func (s *sat) valueOf(v vector) vector {
	return bitwise(v, nil, func(l, _ lit) lit { return truth(s.holds(l)) })
}
