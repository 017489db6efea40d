package compare

import (
	"slices"

	"github.com/waaseyaa/accessgen/runtime/manifest"
)

func (r *report) routes(before, after []manifest.Route) {
	// Two commands may each have a route of one pattern.
	shared := map[string]bool{}
	for _, routes := range [][]manifest.Route{before, after} {
		seen := map[string]bool{}
		for _, route := range routes {
			shared[route.Pattern], seen[route.Pattern] = shared[route.Pattern] || seen[route.Pattern], true
		}
	}
	key := func(route manifest.Route) string {
		if shared[route.Pattern] {
			return route.Pattern + "\x00" + route.Handler
		}
		return route.Pattern
	}
	pair(before, after, key, func(was, is *manifest.Route) {
		switch {
		case was == nil && is.Public:
			r.add(true, "the route %q is new, and public", is.Pattern)
		case was == nil:
			// A handler that was reachable only under stricter requirements has a new way in.
			weaker := slices.ContainsFunc(before, func(old manifest.Route) bool { return old.Handler == is.Handler }) &&
				!slices.ContainsFunc(before, func(old manifest.Route) bool { return old.Handler == is.Handler && !weakens(&old, is) })
			r.add(weaker, "the route %q is new, and requires %s", is.Pattern, is.Requirements())
		case is == nil:
			r.add(false, "the route %q is gone", was.Pattern)
		default:
			if was.Requirements() != is.Requirements() || was.Load != is.Load {
				r.add(weakens(was, is), "the requirements of the route %q changed from %s to %s", is.Pattern, was.Requirements(), is.Requirements())
			}
			if was.Handler != is.Handler {
				r.add(false, "the route %q is now handled by %s", is.Pattern, is.Handler)
			}
		}
	})
}

// weakens reports whether a request that was refused could now pass.
func weakens(was, is *manifest.Route) bool {
	return was.Authenticated && !is.Authenticated ||
		was.Permission != "" && was.Permission != is.Permission ||
		len(was.Roles) > 0 && (len(is.Roles) == 0 || len(without(is.Roles, was.Roles)) > 0) ||
		was.Ability != "" && (was.Ability != is.Ability || was.EntityType != is.EntityType || was.Load != is.Load)
}
