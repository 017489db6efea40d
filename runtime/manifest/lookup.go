package manifest

import "strings"

// Lookup is a function, a method or an interface's method that is marked lookup.
type Lookup struct {
	// Func is the function or Type.Method, with its import path.
	Func string `json:"func"`
	// Row is the Type of the rows' [Table], and Table is where this lookup's rows are.
	Row   string `json:"row"`
	Table string `json:"table"`
	// Result is one, many, exists or count.
	Result string `json:"result"`
	// By is in the directive's order.
	By []LookupKey `json:"by"`
	// Missing is set for one row. It is nil, or the error variable or the error type, with its import path.
	Missing string `json:"missing,omitempty"`
	// Where is the row's method that narrows what is found, and WhereReads the Go names of the columns that it reads.
	Where      string   `json:"where,omitempty"`
	WhereReads []string `json:"whereReads,omitempty"`
	// Unique takes the place of the Unique of the rows' [Table], if that has another Name.
	Unique [][]string `json:"unique,omitempty"`
	// Called is whether a rule calls it.
	Called bool `json:"called,omitempty"`
}

// LookupKey is a column of a lookup's rows, and the argument that it equals.
type LookupKey struct {
	Column string `json:"column"`
	// Parameter counts from 0, and counts a context. Field is set if the argument is a field of that parameter.
	Parameter int    `json:"parameter"`
	Field     string `json:"field,omitempty"`
}

// Columns returns the columns of By, in order.
func (l Lookup) Columns() []string {
	var names []string
	for _, key := range l.By {
		names = append(names, key.Column)
	}
	return names
}

// Rows returns, for people to read, which rows the lookup finds.
func (l Lookup) Rows() string {
	text := l.Table + " by " + strings.Join(l.Columns(), ", ")
	if l.Where != "" {
		text += " where " + l.Where
	}
	return text
}
