package compare

import (
	"cmp"
	"fmt"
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
			r.hidden(was, is)
		}
	})
}

func (r *report) entity(was, is *manifest.Entity) {
	if !slices.Equal(was.Bundles, is.Bundles) {
		// Fewer may widen too: to create with no bundle named, an account needs every one.
		r.add(true, "the bundles of %s changed from %s to %s", is.ID, list(was.Bundles), list(is.Bundles))
	}
	if was.Type != is.Type {
		r.add(true, "the entity %s is now the Go type %s, not %s", is.ID, is.Type, was.Type)
	}
	if was.Label != is.Label {
		r.add(false, "the entity %s has another label", is.ID)
	}
	// An operation that comes or goes is told of with its policy.
	for _, op := range slices.Sorted(maps.Keys(is.Exact)) {
		if exact, known := was.Exact[op]; known && exact && !is.Exact[op] {
			r.add(false, "the list query for %s.%s is no longer exact", is.ID, op)
		} else if known && !exact && is.Exact[op] {
			r.add(false, "the list query for %s.%s is now exact", is.ID, op)
		}
	}
}

// hidden compares the fields that are stored but not exposed, on either side. Policies read those too.
func (r *report) hidden(before, after *manifest.Entity) {
	pair(before.Fields, after.Fields, func(f manifest.Field) string { return f.Go }, func(was, is *manifest.Field) {
		switch {
		case was == nil && is.Name == "":
			r.add(false, "the hidden field %s of %s is new", is.Go, after.ID)
		case is == nil && was.Name == "":
			// The manifest cannot tell a field that was deleted from one that a store now leaves empty.
			r.add(true, "the hidden field %s of %s is gone, or no longer stored", was.Go, after.ID)
		case was != nil && is != nil && (was.Name == "" || is.Name == ""):
			r.storage("the hidden field "+is.Go+" of "+after.ID, was, is)
		}
	})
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
	name := fmt.Sprintf("the field %q of %s", is.Name, entity)
	if was.Go != is.Go {
		r.add(is.Column == "" || was.Column != is.Column, "%s now shows %s, not %s", name, is.Go, was.Go)
	}
	if was.Label != is.Label || was.Widget != is.Widget {
		r.add(false, "%s has another label or widget", name)
	}
	r.storage(name, was, is)
}

// storage compares what a field holds, and where from.
func (r *report) storage(name string, was, is *manifest.Field) {
	if was.Column != is.Column {
		r.add(true, "the column of %s changed from %s to %s", name, cmp.Or(was.Column, "none"), cmp.Or(is.Column, "none"))
	}
	if was.Role != is.Role {
		decides := func(role string) bool { return role != "" && role != "label" }
		r.add(decides(was.Role) || decides(is.Role), "the role of %s changed from %s to %s", name, cmp.Or(was.Role, "none"), cmp.Or(is.Role, "none"))
	}
	if (was.Name == "") != (is.Name == "") {
		return
	}
	if was.Kind != is.Kind || was.Nullable != is.Nullable {
		nests := is.Name != "" && was.Kind != is.Kind && slices.Contains([]string{"", "array", "object"}, is.Kind)
		r.add(nests, "the type of %s changed from %s to %s", name, kind(was), kind(is))
	}
}

func kind(f *manifest.Field) string {
	if f.Nullable {
		return cmp.Or(f.Kind, "any") + " or null"
	}
	return cmp.Or(f.Kind, "any")
}
