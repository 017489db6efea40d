package compare

import (
	"cmp"
	"maps"
	"slices"

	"github.com/waaseyaa/accessgen/runtime/manifest"
)

func exposed(e *manifest.Entity) []manifest.Field {
	return slices.DeleteFunc(slices.Clone(e.Fields), func(f manifest.Field) bool { return f.Name == "" })
}

func (r *report) entities(before, after []manifest.Entity) {
	pair(before, after, func(e manifest.Entity) string { return e.ID }, func(was, is *manifest.Entity) {
		switch {
		case was == nil:
			var names []string
			for _, f := range exposed(is) {
				names = append(names, f.Name)
			}
			r.add(len(names) > 0, "the entity %s is new, and exposes the fields %s", is.ID, list(names))
		case is == nil:
			r.add(len(was.Bundles) > 0, "the entity %s is no longer marked", was.ID)
		default:
			r.entity(was, is)
			pair(exposed(was), exposed(is), func(f manifest.Field) string { return f.Name }, func(a, b *manifest.Field) { r.field(is.ID, a, b) })
		}
	})
}

func (r *report) entity(was, is *manifest.Entity) {
	if !slices.Equal(was.Bundles, is.Bundles) {
		widens := len(was.Bundles) > 0 && (len(is.Bundles) == 0 || len(without(is.Bundles, was.Bundles)) > 0)
		r.add(widens, "the bundles of %s changed from %s to %s", is.ID, list(was.Bundles), list(is.Bundles))
	}
	if was.Type != is.Type || was.Label != is.Label {
		r.add(false, "the entity %s has another Go type or label", is.ID)
	}
	for _, op := range slices.Sorted(maps.Keys(is.Exact)) {
		if exact, known := was.Exact[op]; known && exact && !is.Exact[op] {
			r.add(false, "the list query for %s.%s is no longer exact", is.ID, op)
		} else if known && !exact && is.Exact[op] {
			r.add(false, "the list query for %s.%s is now exact", is.ID, op)
		}
	}
}

func (r *report) field(entity string, was, is *manifest.Field) {
	if was == nil || is == nil {
		if is != nil {
			r.add(true, "the field %q of %s is newly exposed", is.Name, entity)
		} else {
			r.add(false, "the field %q of %s is no longer exposed", was.Name, entity)
		}
		return
	}
	system := func(f *manifest.Field) bool { return f.Role == "id" || f.Role == "uuid" }
	told := len(*r)
	for _, flag := range []struct {
		name             string
		was, is, protect bool
	}{
		{"write-only", was.WriteOnly, is.WriteOnly, true},
		{"read-only", was.ReadOnly || system(was), is.ReadOnly || system(is), true},
		{"required", was.Required, is.Required, false},
	} {
		if flag.was && !flag.is {
			r.add(flag.protect, "the field %q of %s is no longer %s", is.Name, entity, flag.name)
		} else if flag.is && !flag.was {
			r.add(false, "the field %q of %s is now %s", is.Name, entity, flag.name)
		}
	}
	switch {
	case was.Column != is.Column && was.Go != is.Go:
		r.add(true, "the field %q of %s now shows %s, not %s", is.Name, entity, is.Go, was.Go)
	case was.Role != is.Role && (is.Role == "id" || was.Role == "bundle"):
		r.add(true, "the role of the field %q of %s changed from %s to %s", is.Name, entity, cmp.Or(was.Role, "none"), cmp.Or(is.Role, "none"))
	case *was != *is && len(*r) == told:
		r.add(false, "the field %q of %s has another type, column, role, label or widget", is.Name, entity)
	}
}
