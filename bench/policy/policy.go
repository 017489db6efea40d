// Package policy is the scenario's rules as three policies, the way an application would split them.
package policy

import (
	"github.com/waaseyaa/accessgen/bench/scenario"
	"github.com/waaseyaa/accessgen/runtime/access"
)

// Guard holds the rules that forbid. Its id comes first, so nothing else is asked after a refusal.
//
//waaseyaa:accesspolicy entity=node
type Guard struct{}

// Access forbids another tenant's node, and changes to a locked one.
func (Guard) Access(a *scenario.Account, op access.Operation, n *scenario.Node) access.Result {
	if n.Tenant != a.Tenant {
		return access.Forbidden("another tenant")
	}
	return access.ForbiddenIf(n.Locked && op != access.View, "the node is locked")
}

// NodeAdmin is the administrator's bypass.
//
//waaseyaa:accesspolicy entity=node
type NodeAdmin struct{}

// Access allows an administrator everything.
func (NodeAdmin) Access(a *scenario.Account, _ access.Operation, _ *scenario.Node) access.Result {
	return access.AllowedIf(a.HasPermission(scenario.Administer))
}

// NodePolicy holds the rules for everyone else.
//
//waaseyaa:policy
type NodePolicy struct{}

// View allows a published node, or the owner's.
func (NodePolicy) View(a *scenario.Account, n *scenario.Node) bool {
	return n.Published && a.HasPermission(scenario.AccessContent) ||
		access.Owns(a, access.IntID(n.AuthorID)) && a.HasPermission(scenario.OwnUnpublished)
}

// Update needs the bundle's "any" permission, or the owner with its "own" one.
func (NodePolicy) Update(a *scenario.Account, n *scenario.Node) bool {
	return change(a, access.Update, n)
}

// Delete is as Update.
func (NodePolicy) Delete(a *scenario.Account, n *scenario.Node) bool {
	return change(a, access.Delete, n)
}

func change(a *scenario.Account, op access.Operation, n *scenario.Node) bool {
	anyNode, ownNode := scenario.Permissions(op, n.Bundle)
	return a.HasPermission(anyNode) || access.Owns(a, access.IntID(n.AuthorID)) && a.HasPermission(ownNode)
}
