package resolve

import (
	"cmp"
	"go/constant"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/waaseyaa/accessgen/generator/internal/scan"
	"github.com/waaseyaa/accessgen/runtime/manifest"
)

func (r *resolver) permission(mark scan.Mark) {
	obj, ok := r.lookup(mark).(*types.Const)
	switch {
	case !ok:
		return
	case obj.Val().Kind() == constant.Unknown:
		r.unresolved(r.at(obj), obj, "the permission "+obj.Name())
		return
	case obj.Val().Kind() != constant.String:
		r.problems.Add(r.at(obj), "give it a string value, or move it out of the marked block", "the permission %s is not a string", obj.Name())
		return
	}
	name := constant.StringVal(obj.Val())
	if strings.TrimSpace(name) == "" || !utf8.ValidString(name) {
		r.problems.Add(r.at(obj), `give it a name such as "edit articles"`, "the permission %s is empty or is not text", obj.Name())
		return
	}
	if r.take(r.permissions, strconv.Quote(name), claim{obj.Name(), r.at(obj)}, "permission name", "declare each permission once") {
		first, size := utf8.DecodeRuneInString(name)
		r.model.Permissions = append(r.model.Permissions, manifest.Permission{
			Name:        name,
			Title:       cmp.Or(mark.Text("title"), string(unicode.ToUpper(first))+name[size:]),
			Description: cmp.Or(mark.Text("description"), strings.Join(strings.Fields(mark.Doc), " ")),
		})
	}
}

func (r *resolver) sortPermissions() {
	slices.SortFunc(r.model.Permissions, func(a, b manifest.Permission) int { return cmp.Compare(a.Name, b.Name) })
}
