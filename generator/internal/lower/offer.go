package lower

// This file adds to the cause of an unknown call the lookup directive that would make it exact. It goes by the
// signature alone, so what it offers is a guess for the user to check.

import (
	"go/types"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/annotations"
	"github.com/waaseyaa/accessgen/generator/internal/ir"
	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// offerLookup returns words to end a cause with, or "". The callee, which may be nil, is not understood. If it is a
// driver's or an ORM's, the function that reads like a store is one of the user's around it.
func (l *lowerer) offerLookup(callee *function, operands []ir.Value) string {
	if l.CanRun == nil {
		return ""
	}
	if callee != nil && callee.declared.Pkg() != nil && l.Program.IsOwn(callee.declared.Pkg()) {
		if offer := l.offerFor(callee.declared, operands); offer != "" {
			return offer
		}
	}
	for f := l.frame; f != nil; f = f.caller {
		if f.own && f.declared != nil && f.caller != nil {
			if offer := l.offerFor(f.declared, f.args); offer != "" {
				return offer
			}
		}
	}
	return ""
}

// offerFor is [lowerer.offerLookup] for one function. operands end with its arguments.
func (l *lowerer) offerFor(fn *types.Func, operands []ir.Value) string {
	signature := fn.Signature()
	params, results := slices.Collect(signature.Params().Variables()), typesOf(signature.Results())
	fails := len(results) == 2 && isError(results[1])
	takesContext := len(params) > 0 && model.Is(params[0].Type(), "context", "Context")
	isRead := fails || len(results) == 1 && takesContext
	isGeneric := signature.TypeParams().Len()+signature.RecvTypeParams().Len() > 0
	if !isRead || isGeneric || signature.Variadic() || len(operands) < len(params) || l.lookupOf(fn) != nil {
		return ""
	}
	names := keyNames(params, operands[len(operands)-len(params):])
	if names == nil {
		return ""
	}
	directive := "of=ROW by=" + strings.Join(names, ",") + " table=TABLE"
	if !isBasic(results[0], types.IsBoolean|types.IsInteger) {
		if directive = l.directiveForRows(results[0], names, fails); directive == "" {
			return ""
		}
	}
	return "; if " + funcName(fn) + " only reads one table, mark it //waaseyaa:lookup " + directive
}

// keyNames returns a field's name for each key that a call passes. It is nil unless the call passes nothing else
// but handles before them, and some key comes from the row.
func keyNames(params []*types.Var, args []ir.Value) (names []string) {
	fromRow := false
	for i, param := range params {
		keys, values := []*types.Var{param}, args[i:i+1]
		if s, ok := withoutAddress(args[i]).(*ir.Struct); ok && i == len(params)-1 && names == nil {
			keys, values = slices.Collect(fieldsOf(s.Type).Fields()), s.Fields
		}
		for j, key := range keys {
			switch t := key.Type(); {
			case key.IsField() && isZero(values[j]):
			case isKeyType(t) && key.Name() != "" && key.Name() != "_":
				names, fromRow = append(names, exportedName(key.Name())), fromRow || !isFixed(values[j])
			case names != nil || !model.IsPointer(t) && !types.IsInterface(t):
				return nil
			case dependence(values[j]) == ir.Open && !isContext(values[j]):
				return nil
			}
		}
	}
	if !fromRow {
		return nil
	}
	return names
}

func withoutAddress(v ir.Value) ir.Value {
	if address, ok := v.(*ir.Addr); ok {
		return address.X
	}
	return v
}

func isZero(v ir.Value) bool {
	c, ok := v.(*ir.Const)
	return is[*ir.Zero](v) || ok && slices.Contains([]string{"0", `""`, "false"}, c.Value.ExactString())
}

func isKeyType(t types.Type) bool {
	inner, _ := nullParts(t)
	return isBasic(t, types.IsInteger|types.IsString) || isUUID(t) || inner != nil
}

// exportedName returns the name of the field that a parameter is likely to match, as ProjectID for projectID.
func exportedName(name string) string {
	if name == "id" {
		return "ID"
	}
	letters := []rune(name)
	return strings.ToUpper(string(letters[0])) + string(letters[1:])
}

// directiveForRows returns the keys of a directive for a function that gives rows, or "" if a key fits no field.
func (l *lowerer) directiveForRows(result types.Type, keys []string, fails bool) string {
	slice, many := result.Underlying().(*types.Slice)
	if many {
		result = slice.Elem()
	}
	row, ok := types.Unalias(model.Deref(result)).(*types.Named)
	if !ok || !has[*types.Struct](row) {
		return ""
	}
	var by []string
	for _, key := range keys {
		// The id of a project is as often called projectID.
		field := fieldNamed(row, key)
		if field == "" && !many && (len(keys) == 1 || strings.EqualFold(key, row.Obj().Name()+"ID")) {
			field = fieldNamed(row, "ID")
		}
		if by = append(by, field); field == "" {
			return ""
		}
	}
	directive := "by=" + strings.Join(by, ",")
	isNamed := func(t *model.EntityType) bool {
		return t.Entity != nil && t.Entity.Table != nil && t.Entity.Table.Name != "" && types.Identical(t.Go, row)
	}
	if !slices.ContainsFunc(l.EntityTypes, isNamed) && !model.HasMethod(row, "TableName") {
		directive += " table=" + strings.TrimSuffix(annotations.SnakeCase(row.Obj().Name()), "s") + "s"
	}
	switch {
	case many:
		return directive
	case fails:
		return directive + " missing=sql.ErrNoRows"
	default:
		return directive + " missing=nil"
	}
}

// fieldNamed returns the field of a struct, or of one that it embeds, that has a name in any case. It is "" if none has.
func fieldNamed(t types.Type, name string) string {
	for f := range fieldsOf(t).Fields() {
		if strings.EqualFold(f.Name(), name) {
			return f.Name()
		}
		if f.Embedded() && has[*types.Struct](f.Type()) && fieldNamed(f.Type(), name) != "" {
			return fieldNamed(f.Type(), name)
		}
	}
	return ""
}
