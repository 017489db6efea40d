package ir

import "go/types"

// Helper is a function of the policies that is lowered on its own, for a reader that would rather name it than
// unfold it. A result of a call of it is an [Unknown] whose Inputs are the values of its Params.
type Helper struct {
	Func   *types.Func
	Origin Origin
	// Params are inputs of the role [Argument], each under the name that it has in Go. The context and the policy are
	// not among them.
	Params []*Input
	Body   *Block
	// Results has one value for each result in Go, and two for an access.Result.
	Results []HelperResult
}

// HelperResult is something that a [Helper] gives.
type HelperResult struct {
	Value Value
	// Index is the position of the result in Go.
	Index int
	// Vote is "allow" or "forbid" for a part of an access.Result, and otherwise "".
	Vote string
}
