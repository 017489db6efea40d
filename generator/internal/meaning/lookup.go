package meaning

// A proof reads a lookup as the rows that its directive names, and never its body. This file finds the lookups of which
// a later revision may not keep that promise as the earlier one did.

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/waaseyaa/accessgen/generator/internal/load"
	"github.com/waaseyaa/accessgen/generator/internal/model"
)

// SameLookup reports whether an earlier revision has a lookup of a later one, with the same directive and the same
// implementation.
func SameLookup(was, is *Set, l *model.Lookup) bool {
	return slices.ContainsFunc(was.Model.Lookups, func(old *model.Lookup) bool {
		return declaration(old) == declaration(l) && was.implementation(old) == is.implementation(l)
	})
}

// declaration returns a text that is the same only for the same signature and the same directive.
func declaration(l *model.Lookup) string {
	text := fmt.Sprintf("%s %s %q %v %v %v %v",
		l.Func.FullName(), l.Func.Type(), l.Table.Name, l.Table.Go, l.Where, l.MissingErr, l.MissingType)
	for _, key := range l.By {
		text += fmt.Sprintf(" %q %d %v", key.Column.Name, key.Param, key.Field)
	}
	return text
}

// lookupFacts returns the declarations of the lookups that some code may call. They are comments, which no digest of
// code sees.
func (s *Set) lookupFacts(roots []types.Object) (facts []string) {
	if len(s.Model.Lookups) == 0 {
		return nil
	}
	c := s.digester.closure(s.Program.ReadCode(nil, roots...))
	for _, l := range s.Model.Lookups {
		isIt := func(x *load.Piece) bool { return x.Name == l.Func.FullName() }
		if c.calls[l.Func.Name()] || slices.ContainsFunc(c.pieces, isIt) {
			facts = append(facts, declaration(l), s.implementation(l))
		}
	}
	slices.Sort(facts)
	return facts
}

// implementation returns the digest of a lookup's body and of all that it reaches. For an interface's method, those
// are the bodies of the module's methods that may stand for it.
func (s *Set) implementation(l *model.Lookup) string {
	if s.digester.lookups[l] != "" {
		return s.digester.lookups[l]
	}
	objects := load.TypeNames(l.Table.Go)
	if l.Where != nil {
		objects = append(objects, l.Where.Origin())
	}
	root := s.Program.ReadCode(nil, append(objects, l.Func)...)
	c := &storeClosure{closure: s.digester.newClosure(), members: map[*ast.Field][]string{}}
	c.include(root)
	if named := model.Receiver(l.Func); named != nil {
		c.setAside(s.Program.ReadCode(nil, named.Obj()).Uses)
	}
	for _, x := range slices.Clone(c.pieces) {
		if decl, ok := x.Node.(*ast.FuncDecl); ok && decl.Recv != nil && x.Word() == l.Func.Name() {
			c.setAside(s.Program.ReadCode(decl.Recv).Uses)
		}
	}
	for c.grow(); c.addNamed(); {
		c.grow()
	}
	slices.Sort(c.texts)
	s.digester.lookups[l] = c.digest(hash(root.Text, slices.Compact(c.texts)...))
	return s.digester.lookups[l]
}

// A storeClosure is a closure that takes only those fields and methods of a store which its code names. A store has
// many more, and they come and go with features that no rule has to do with.
type storeClosure struct {
	*closure
	// members holds the fields of the store's structs and interfaces that are not yet named, each with its names.
	// unnamed holds the store's other methods.
	members map[*ast.Field][]string
	unnamed []*load.Piece
	// texts stand for the members that are named.
	texts []string
}

// setAside keeps the declarations of a store's types out of the closure, and notes their members.
func (c *storeClosure) setAside(pieces []*load.Piece) {
	for _, x := range pieces {
		spec, ok := x.Node.(*ast.TypeSpec)
		if !ok || !x.Own() || c.seen[x] {
			continue
		}
		var members *ast.FieldList
		switch t := spec.Type.(type) {
		case *ast.StructType:
			members = t.Fields
		case *ast.InterfaceType:
			members = t.Methods
		default:
			continue
		}
		c.seen[x], c.unnamed = true, append(c.unnamed, c.part(x).Methods...)
		for _, member := range members.List {
			c.members[member] = nil
			for _, name := range member.Names {
				c.members[member] = append(c.members[member], name.Name)
			}
		}
	}
}

// addNamed adds the store's members that the closure has come to name, and reports whether there were any.
func (c *storeClosure) addNamed() bool {
	fields := map[string]bool{}
	for _, x := range c.pieces {
		for _, field := range c.part(x).Fields {
			fields[field.Name()] = true
		}
	}
	isNamed := func(name string) bool { return c.calls[name] || c.callbacks[name] || fields[name] }
	before := len(c.pieces) + len(c.texts)
	for _, x := range c.unnamed {
		if isNamed(x.Word()) {
			c.add(x)
		}
	}
	for member, names := range c.members {
		// What is promoted from an embedded member is used without naming that.
		named := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !isNamed(name) })
		if len(names) > 0 && len(named) == 0 {
			continue
		}
		reading := c.program.ReadCode(member.Type)
		if t, isMethod := member.Type.(*ast.FuncType); isMethod && len(named) > 0 {
			m := load.Method{Name: named[0], Params: t.Params.NumFields(), Results: t.Results.NumFields()}
			reading.Declares = append(reading.Declares, m)
		}
		c.include(reading)
		for _, name := range append(named, "") {
			c.texts = append(c.texts, name+" "+reading.Text)
		}
		c.members[member] = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(named, name) })
		if len(c.members[member]) == 0 {
			delete(c.members, member)
		}
	}
	return len(c.pieces)+len(c.texts) > before
}
