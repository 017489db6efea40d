package entities

import "github.com/waaseyaa/accessgen/runtime/access"

//include docs/entities.md type Node

//include docs/directives.md type TenantWall

func (TenantWall) Access(access.Account, access.Operation, access.Entity) access.Result {
	return access.Neutral()
}

//include docs/directives.md EditPosts

//include docs/checks.md EditAny
