package blog

import "github.com/waaseyaa/accessgen/runtime/access"

// PostPolicy is for the entity type "post", by its name.
//
//waaseyaa:policy
type PostPolicy struct{}

// View lets anyone read a published post, and its author a draft.
func (PostPolicy) View(a access.Account, p *Post) bool {
	return p.Published || access.Owns(a, access.IntID(p.AuthorID))
}

// Update lets the author change a post, and nobody a locked one.
func (PostPolicy) Update(a access.Account, p *Post) access.Result {
	if p.Locked {
		return access.Forbidden("the post is locked")
	}
	return access.AllowedIf(access.Owns(a, access.IntID(p.AuthorID)))
}

// Create lets anyone who is signed in write a post.
func (PostPolicy) Create(a access.Account) bool { return a.IsAuthenticated() }

// Moderation votes beside PostPolicy.
//
//waaseyaa:accesspolicy entity=post
type Moderation struct{}

// Access lets moderators do whatever no policy forbids.
func (Moderation) Access(a access.Account, _ access.Operation, _ *Post) access.Result {
	if a.HasPermission(Moderate) {
		return access.Allowed().Because("a moderator")
	}
	return access.Neutral()
}

// FieldAccess keeps the notes to moderators.
func (Moderation) FieldAccess(a access.Account, _ access.FieldOperation, _ *Post, field string) access.Result {
	return access.ForbiddenIf(field == "notes" && !a.HasPermission(Moderate), "moderators only")
}
