package manifest

import (
	"strconv"
	"strings"
)

// Requirements returns the route's requirements, spelt as in its directive.
func (r Route) Requirements() string {
	var words []string
	add := func(given bool, word string) {
		if given {
			words = append(words, word)
		}
	}
	add(r.Public, "public")
	add(r.Authenticated, "authenticated")
	add(r.Permission != "", "permission="+strconv.Quote(r.Permission))
	add(len(r.Roles) > 0, "role="+strings.Join(r.Roles, ","))
	add(r.Ability != "", "gate="+strings.TrimPrefix(r.EntityType+"."+r.Ability, "."))
	add(r.Load != "", "load="+r.Load[strings.LastIndex(r.Load, ".")+1:])
	return strings.Join(words, " ")
}
