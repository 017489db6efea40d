package runtime

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/manifest"
)

func verifyEntities(listed []manifest.Entity, bound []EntityType) error {
	byID := make(map[string]manifest.Entity, len(listed))
	var listedIDs, boundIDs []string
	for _, e := range listed {
		byID[e.ID], listedIDs = e, append(listedIDs, e.ID)
	}
	var errs []error
	for _, t := range bound {
		if !t.Marked {
			continue
		}
		boundIDs = append(boundIDs, t.Binding.ID)
		e := byID[t.Binding.ID]
		errs = append(errs, agree("the bundles", " of the entity "+t.Binding.ID, e.Bundles, t.Binding.Bundles))
		for _, f := range e.Fields {
			if !stillHas(t.Type, f) {
				errs = append(errs, stale(fmt.Sprintf("the field %s of the entity %s is gone, or its tags have changed", f.Go, e.ID)))
			}
		}
	}
	return errors.Join(append(errs, agree("the entities", "", listedIDs, boundIDs))...)
}

// stillHas checks the tags that decide who sees a field. Under its old name, a field would escape
// a policy that forbids its new one.
func stillHas(t reflect.Type, f manifest.Field) bool {
	var field reflect.StructField
	for name := range strings.SplitSeq(f.Go, ".") {
		if t != nil && t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
		if t == nil || t.Kind() != reflect.Struct {
			return false
		}
		field, _ = t.FieldByName(name)
		t = field.Type
	}
	if t == nil || f.Name == "" {
		return t != nil
	}
	name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	options := strings.Split(strings.ReplaceAll(field.Tag.Get("waaseyaa"), " ", ""), ",")
	return cmp.Or(name, field.Name) == f.Name && field.Tag.Get("json") != "-" &&
		(f.WriteOnly || !slices.Contains(options, "writeonly")) && (f.ReadOnly || !slices.Contains(options, "readonly"))
}
