package manifest

import (
	"strconv"
	"strings"
)

// Table says how a struct is stored: a marked entity, or a struct that a lookup or a relation leads to.
type Table struct {
	// Type is the Go type, with its import path.
	Type string `json:"type"`
	// Name is empty if no directive, tag or ORM gives one. A relation or a lookup may name another table.
	Name string `json:"name,omitempty"`
	// ORM is gorm, bun, ent or xorm if that one's rules were followed.
	ORM       string     `json:"orm,omitempty"`
	Columns   []Column   `json:"columns"`
	Relations []Relation `json:"relations,omitempty"`
	// Unique holds the columns of each unique key that a list relies on. Version 2 leaves out the primary key.
	Unique [][]string `json:"unique,omitempty"`
	// Reads holds the Go names of the columns and relations that rules read, sorted. Version 2 does not record them.
	Reads []string `json:"reads,omitempty"`
}

// Column says how one field is stored.
type Column struct {
	Name string `json:"name"`
	// Go is the field's Go name, after those of the structs that hold it, joined by dots.
	Go string `json:"go"`
	// Holds is the kind of Go value: bool, string, bytes, time, uuid, decimal, a number's basic type such
	// as int32, json, array, or custom for a type that stores itself. It is unknown where a tag changes
	// the storage in a way that accessgen does not follow.
	Holds string `json:"holds"`
	// Key is whether it is the primary key, or part of it.
	Key bool `json:"key,omitempty"`
	// Nullable is whether the field has a value of its own for NULL, as a pointer has.
	Nullable bool `json:"nullable,omitempty"`
	// NullAsZero is whether NULL is read as the zero value, and ZeroAsNull whether that is written as NULL.
	NullAsZero bool `json:"nullAsZero,omitempty"`
	ZeroAsNull bool `json:"zeroAsNull,omitempty"`
	// InEngineZone is whether it is a time that is stored with no zone, and that xorm reads in its engine's.
	InEngineZone bool `json:"inEngineZone,omitempty"`
	// Computed is whether it is a time that a list computes with in SQL. Calendar is whether a list also takes a
	// calendar part of it, or adds a date to it, without naming a zone.
	Computed bool `json:"computed,omitempty"`
	Calendar bool `json:"calendar,omitempty"`
	// Default is whether a zero value is left out of an insert, so that the database's default is used.
	Default bool `json:"default,omitempty"`
	// NoInsert, NoUpdate and NoRead say what a store must not do with the column.
	NoInsert bool `json:"noInsert,omitempty"`
	NoUpdate bool `json:"noUpdate,omitempty"`
	NoRead   bool `json:"noRead,omitempty"`
	// Stamp is create or update for a column that a store sets to the present time, and delete for one
	// that marks a row as deleted when it is not NULL.
	Stamp string `json:"stamp,omitempty"`
	// StampUnit is second, milli or nano if such a column holds a number. A delete stamp is then 0 for a live row.
	// Its unit may also be flag: a deleted row then holds 1.
	StampUnit string `json:"stampUnit,omitempty"`
	// NullOrZeroIsLive is whether a delete stamp may be either NULL or the zero value in a live row, as xorm's may.
	NullOrZeroIsLive bool `json:"nullOrZeroIsLive,omitempty"`
}

// Relation is a field that holds rows of another table.
type Relation struct {
	// Go is the field's Go name, after those of the structs that hold it, such as Edges.Owner.
	Go string `json:"go"`
	// Kind is belongsto, hasone, hasmany or manytomany.
	Kind string `json:"kind"`
	// Target is the Type of the related struct's [Table], and Table is where this relation's rows are.
	Target string `json:"target"`
	Table  string `json:"table"`
	// Column is in this table and TargetColumn in the other. They are equal in related rows, unless
	// there is a JoinTable: then its JoinColumn equals the first, and its JoinTargetColumn the second.
	Column           string `json:"column"`
	TargetColumn     string `json:"targetColumn"`
	JoinTable        string `json:"joinTable,omitempty"`
	JoinColumn       string `json:"joinColumn,omitempty"`
	JoinTargetColumn string `json:"joinTargetColumn,omitempty"`
	// Composite is nil unless the key has more columns than those above.
	Composite *CompositeKey `json:"composite,omitempty"`
	// TypeColumn is set if the relation is polymorphic. A row of Table is then related only if that column
	// holds TypeValue.
	TypeColumn string `json:"typeColumn,omitempty"`
	TypeValue  string `json:"typeValue,omitempty"`
	// Checked is whether a decision that needs it fails if it is not loaded.
	Checked bool `json:"checked,omitempty"`
}

// CompositeKey holds the columns of a relation's key that follow the first.
type CompositeKey struct {
	// Parts go with the relation's Column. Their TargetColumn is in its JoinTable, if it has one.
	Parts []KeyPart `json:"parts,omitempty"`
	// TargetParts go with the relation's TargetColumn, if it has a JoinTable. Their Column is in that table.
	TargetParts []KeyPart `json:"targetParts,omitempty"`
}

// KeyPart is two columns that are equal in related rows.
type KeyPart struct {
	Column       string `json:"column"`
	TargetColumn string `json:"targetColumn"`
	// Shared is whether Column may be set in a row that has no parent, as a tenant's id is.
	Shared bool `json:"shared,omitempty"`
}

// Parts returns every pair of columns that leads from a row: to its related rows, or else to the join table.
// Then it returns every pair that leads on from the join table, if there is one.
func (r Relation) Parts() (parts, targetParts []KeyPart) {
	parts = []KeyPart{{Column: r.Column, TargetColumn: r.TargetColumn}}
	if r.JoinTable+r.JoinColumn+r.JoinTargetColumn != "" {
		parts[0].TargetColumn = r.JoinColumn
		targetParts = []KeyPart{{Column: r.JoinTargetColumn, TargetColumn: r.TargetColumn}}
	}
	if r.Composite == nil {
		return parts, targetParts
	}
	return append(parts, r.Composite.Parts...), append(targetParts, r.Composite.TargetParts...)
}

// Join returns, for people to read, the columns by which a row is joined to its related rows.
func (r Relation) Join() string {
	parts, targetParts := r.Parts()
	next := r.Table
	if targetParts != nil {
		next = r.JoinTable
	}
	var tests []string
	for _, p := range parts {
		tests = append(tests, p.Column+" = "+next+"."+p.TargetColumn)
	}
	for _, p := range targetParts {
		tests = append(tests, r.JoinTable+"."+p.Column+" = "+r.Table+"."+p.TargetColumn)
	}
	if r.TypeColumn+r.TypeValue != "" {
		tests = append(tests, r.Table+"."+r.TypeColumn+" = "+strconv.Quote(r.TypeValue))
	}
	return strings.Join(tests, ", ")
}
