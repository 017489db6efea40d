package content

import "github.com/waaseyaa/accessgen/runtime/access"

// Node is an article or a page.
//
//waaseyaa:entity label=Title bundles=article,page
type Node struct {
	ID             int64  `json:"id"`
	Title          string `json:"title" waaseyaa:"required"`
	Body           string `json:"body" waaseyaa:"widget=textarea"`
	Bundle         string `json:"bundle" waaseyaa:"label=Kind"`
	AuthorID       int64  `json:"author_id" waaseyaa:"readonly,widget=hidden"`
	Status         bool   `json:"status" waaseyaa:"label=Published"`
	EditorialNotes string `json:"editorial_notes" waaseyaa:"widget=textarea"`
}

// EntityTypeID makes Node an entity.
func (*Node) EntityTypeID() string { return "node" }

// NodePolicy shows published nodes to everyone, and leaves the rest to their authors and to editors.
//
//waaseyaa:policy
type NodePolicy struct{}

// View allows a published node, and a draft that the account could edit.
func (NodePolicy) View(a access.Account, n *Node) bool {
	return n.Status || mayEdit(a, n)
}

// Create allows nodes of either bundle.
func (NodePolicy) Create(a access.Account) bool {
	return a.HasPermission(CreateContent)
}

// Update allows the author and editors.
func (NodePolicy) Update(a access.Account, n *Node) bool {
	return mayEdit(a, n)
}

// Delete allows the author and editors.
func (NodePolicy) Delete(a access.Account, n *Node) bool {
	return mayEdit(a, n)
}

// FieldAccess keeps the notes, and the decision to publish, for editors.
func (NodePolicy) FieldAccess(a access.Account, op access.FieldOperation, _ *Node, field string) access.Result {
	if field == "editorial_notes" && !a.HasPermission(UseEditorialNotes) {
		return access.Forbidden("the notes are for editors")
	}
	if field == "status" && op == access.FieldEdit && !a.HasPermission(PublishContent) {
		return access.Forbidden("only an editor publishes")
	}
	return access.Neutral()
}

func mayEdit(a access.Account, n *Node) bool {
	if a.HasPermission(EditAnyContent) {
		return true
	}
	return a.HasPermission(EditOwnContent) && access.Owns(a, access.IntID(n.AuthorID))
}
