package table

import (
	"reflect"
	"time"

	"github.com/waaseyaa/accessgen/runtime/query"
)

// The values of a column's Stamp.
const (
	OnCreate = "create"
	OnUpdate = "update"
	OnDelete = "delete"
)

// StampValue returns a time as a stamp column holds it. PostgreSQL keeps only microseconds.
func (c *Column) StampValue(at time.Time) any {
	switch c.StampUnit {
	case "flag":
		return int64(1)
	case "second":
		return at.Unix()
	case "milli":
		return at.UnixMilli()
	case "nano":
		return at.UnixNano()
	default:
		return at.UTC().Truncate(time.Microsecond)
	}
}

// SetStamp sets the column's field to a time.
func (c *Column) SetStamp(row reflect.Value, at time.Time) error {
	return assign(c.Path.Make(row), c.StampValue(at))
}

// Live returns the condition for the rows that are not soft-deleted. A nil table has no others.
func (t *Table) Live() query.Cond {
	live := query.All()
	if t == nil {
		return live
	}
	for _, c := range t.Columns {
		column := query.Column{Name: c.Name, Nullable: true}
		switch {
		case c.Stamp != OnDelete:
		case c.NullOrZeroIsLive && c.StampUnit != "":
			live = query.And(live, query.Or(column.IsNull(), column.Compare(query.Eq, 0)))
		case c.NullOrZeroIsLive:
			// MySQL's driver would send the zero time itself as 0000-00-00.
			live = query.And(live, query.Or(column.IsNull(), column.Compare(query.Lt, time.Time{}.AddDate(0, 0, 1))))
		case c.StampUnit == "" || c.ZeroAsNull:
			live = query.And(live, column.IsNull())
		default:
			live = query.And(live, column.Compare(query.Eq, 0))
		}
	}
	return live
}
