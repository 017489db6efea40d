package lower

// This file serves describe, which names a long helper and puts it into words once. Such a helper is lowered on its
// own, with inputs for its parameters, and a call of it stays a call. So a description grows with the source, and not
// with the number of ways through it. No proof reads this form, since a call does not show where the helper panics.

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/waaseyaa/accessgen/generator/internal/ir"
	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// maxUnfolded is the most tests that a helper may have and still be unfolded where it is called.
const maxUnfolded = 6

// Helpers holds the helpers that were lowered on their own. One that is unfolded is nil.
type Helpers map[string]*ir.Helper

// nameHelper returns the results of a call that stays a call, or nil.
func (l *lowerer) nameHelper(site callSite, f *function, args []ir.Value) (results []ir.Value) {
	operands := f.operands(args)
	if l.Helpers == nil || !l.mayName(site, f, operands) {
		return nil
	}
	h := l.helperFor(site, f, operands)
	if h == nil {
		return nil
	}
	inputs := slices.DeleteFunc(slices.Clone(operands), isImplicit)
	call := func(i int) ir.Value {
		switch v := h.Results[i].Value.(type) {
		case *ir.Const:
			return l.constant(v.Value, v.Type)
		case *ir.Zero:
			return l.zero(v.Type)
		}
		id := fmt.Sprintf("%p %d", h, i)
		return l.pure(&ir.Unknown{
			Node: l.node(typeOf(h.Results[i].Value), ir.Open), Cause: "it is described on its own", ID: id,
			Uses: []types.Object{h.Func}, Inputs: inputs, Helper: h, Result: i,
		}, id)
	}
	for i, result := range h.Results {
		switch result.Vote {
		case "":
			results = append(results, call(i))
		case "allow":
			results = append(results, l.newVote(call(i), call(i+1), l.no))
		}
	}
	return results
}

// isImplicit reports whether an operand goes without saying: it is a context or a policy.
func isImplicit(v ir.Value) bool {
	input, ok := v.(*ir.Input)
	return isContext(v) || ok && input.Role == ir.Policy
}

// mayName reports whether the results of a call say all that its caller learns from it, and can be put into words.
func (l *lowerer) mayName(site callSite, f *function, operands []ir.Value) bool {
	fn := f.declared.Origin()
	signature := fn.Signature()
	switch {
	// A method that votes has no frame around it, and is the rule itself.
	case l.frame == nil, l.folding, !l.Program.IsOwn(fn.Pkg()), l.whyUnread(fn) != "",
		signature.Variadic(), signature.TypeParams().Len()+signature.RecvTypeParams().Len() > 0:
		return false
	}
	isPutTogether := func(v ir.Value) bool {
		return l.functions[v] != nil || is[*ir.Struct](v) || is[*ir.Addr](v) || is[*ir.List](v)
	}
	hasNoWords := func(t types.Type) bool { return losesDetail(t) && !types.Identical(t, errorType) }
	does := l.facts.OfFunc(fn)
	return len(site.results()) > 0 && !slices.ContainsFunc(site.results(), hasNoWords) &&
		!slices.ContainsFunc(operands, isPutTogether) && l.madeScopes(operands...) == nil &&
		!does.Overwrites && !does.Unbalanced()
}

// helperFor returns the helper for a call, or nil if that is better unfolded or cannot be followed to its end.
func (l *lowerer) helperFor(site callSite, f *function, operands []ir.Value) *ir.Helper {
	fn := f.declared.Origin()
	key := fmt.Sprintf("%p", fn)
	for _, v := range operands {
		if input, ok := v.(*ir.Input); ok && input.Role == ir.Policy {
			key += " " + input.Name
		}
	}
	if h, known := l.Helpers[key]; known {
		return h
	}
	// A call that leads back here finds nil, and so a recursion is followed as it is for a proof.
	l.Helpers[key] = nil

	in := newLowerer(l.Config, l.entity)
	in.questions = []question{{entity: l.entity, row: in.row}}
	h := &ir.Helper{Func: fn, Origin: ir.Origin{Pos: l.Program.Position(fn.Pos()), Func: funcName(fn)}}
	callee, args := f.withOperands(in.parametersOf(h, operands))
	in.ask(l.entity, voter{policy: l.policy, method: &model.Method{Func: fn, Bool: true}, instead: func() {
		// The frame stands for the caller, to which more than a vote is returned.
		in.frame, h.Results = &frame{own: true, end: new(target)}, nil
		for i, v := range in.inline(callSite{signature: site.signature}, callee, args) {
			if !isResult(typeOf(v)) {
				h.Results = append(h.Results, ir.HelperResult{Value: v, Index: i})
				continue
			}
			vote := in.vote(v)
			h.Results = append(h.Results, ir.HelperResult{Value: vote.Allow, Index: i, Vote: "allow"},
				ir.HelperResult{Value: vote.Forbid, Index: i, Vote: "forbid"})
		}
		in.frame = nil
	}}, in.row)
	if h.Body = in.block; in.gaveUp == 0 && countTests(h) > maxUnfolded {
		l.Helpers[key] = h
	}
	return l.Helpers[key]
}

// parametersOf gives a helper its Params, and returns what stands in it for each of the operands of a call.
func (l *lowerer) parametersOf(h *ir.Helper, operands []ir.Value) (values []ir.Value) {
	declared := slices.Collect(h.Func.Signature().Params().Variables())
	if len(operands) > len(declared) {
		declared = slices.Insert(declared, 0, h.Func.Signature().Recv())
	}
	for i, operand := range operands {
		v := l.context
		if input, ok := operand.(*ir.Input); ok && input.Role == ir.Policy {
			v = l.input(ir.Policy, input.Name, input.Type, ir.Open)
		} else if !isImplicit(operand) {
			param := &ir.Input{Node: l.node(declared[i].Type(), ir.Open), Role: ir.Argument, Name: declared[i].Name()}
			v, h.Params = param, append(h.Params, param)
		}
		values = append(values, v)
	}
	return values
}

// countTests returns the number of different tests and calls that a helper's results are computed from.
func countTests(h *ir.Helper) (tests int) {
	var pending []ir.Value
	for _, result := range h.Results {
		pending = append(pending, result.Value)
	}
	for seen := map[ir.Value]bool{}; len(pending) > 0; pending = pending[1:] {
		v := pending[0]
		if seen[v] {
			continue
		}
		seen[v], pending = true, append(pending, v.Operands()...)
		joins := is[*ir.Not](v) || is[*ir.And](v) || is[*ir.Or](v) || is[*ir.Choice](v) || is[*ir.Exists](v)
		if isBool(typeOf(v)) && !joins && !is[*ir.Const](v) || is[*ir.Extremum](v) {
			tests++
		}
	}
	return tests
}
