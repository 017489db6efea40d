package jsonapi

import (
	"errors"
	"log/slog"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/waaseyaa/accessgen/runtime/access"
	"github.com/waaseyaa/accessgen/runtime/query"
)

// A page is the rows of one response.
type page[E any] struct {
	rows []*E
	// total is the number of visible rows, or -1 if they were not all counted.
	total int
}

func (x *call[E]) list() (response, error) {
	selection, probed, err := x.selection()
	if err != nil {
		return response{}, err
	}
	p, err := x.scan(selection, probed)
	if _, failed := errors.AsType[policyFault](err); !failed && errors.Is(err, ErrInvalid) && len(x.filters) > 0 {
		x.log(slog.LevelInfo, "the store refused a request", "error", err)
		return response{}, badParameter("", "the database does not accept the value of one of the filters")
	} else if err != nil {
		return response{}, err
	}
	body, err := x.out.openCollection(x.context(), p.rows)
	if err != nil {
		return response{}, err
	}
	return response{body: x.appendPaging(body, p.total)}, nil
}

// selection returns what the parameters ask of the store, and the fields whose values that reveals.
func (x *call[E]) selection() (selection Selection, probed []*field[E], err error) {
	blank := x.Type.blank()
	probe := func(f *field[E], parameter string) {
		if err != nil || f == x.Type.id || slices.Contains(probed, f) {
			return
		}
		var visible bool
		if visible, err = x.Type.allows(x.context(), x.account, access.FieldView, blank, f); err == nil && (!visible || f.WriteOnly) {
			err = refusal(http.StatusForbidden, source{Parameter: parameter}, "you may not filter or sort by %q", f.wire)
		}
		probed = append(probed, f)
	}
	selection.Where = query.All()
	for _, f := range x.filters {
		probe(f.field, f.parameter)
		selection.Where = query.And(selection.Where, f.cond)
	}
	for _, key := range x.sort {
		probe(key.field, "sort")
		selection.Order = append(selection.Order, Order{key.field.column(), key.descending})
	}
	// The id breaks ties, so that pages neither overlap nor skip.
	if !slices.ContainsFunc(x.sort, func(key sortKey[E]) bool { return key.field == x.Type.id }) {
		selection.Order = append(selection.Order, Order{Column: x.Type.id.column()})
	}
	return selection, probed, err
}

// admits reports whether the account may view e, and each probed field of it.
func (x *call[E]) admits(e *E, probed []*field[E]) (bool, error) {
	if view := x.decide(access.View, e); view.Cause() != nil {
		return false, verdict(view)
	} else if !view.IsAllowed() {
		return false, nil
	}
	for _, f := range probed {
		if visible, err := x.Type.allows(x.context(), x.account, access.FieldView, e, f); !visible {
			return false, err
		}
	}
	return true, nil
}

// scan streams rows past the policies, keeping only the page, up to the bound.
func (x *call[E]) scan(selection Selection, probed []*field[E]) (page[E], error) {
	var p page[E]
	bound, read := x.options.MaxScan, 0
	selection.Limit = bound + 1
	for e, err := range x.Store.List(x.context(), selection) {
		if err != nil {
			return p, err
		}
		if read++; read > bound {
			if p.total = -1; len(p.rows) < x.limit {
				return p, badParameter("page[offset]", "this page lies beyond the %d rows that one request may check; narrow the filter or change the sort", bound)
			}
			break
		}
		ok, err := x.admits(e, probed)
		if err != nil {
			return p, err
		}
		if ok {
			if p.total++; p.total > x.offset && len(p.rows) < x.limit {
				p.rows = append(p.rows, e)
			}
		}
	}
	return p, nil
}

// appendPaging ends a collection's document with its meta and links.
func (x *call[E]) appendPaging(b []byte, total int) []byte {
	b = append(b, `,"meta":{"offset":`+strconv.Itoa(x.offset)+`,"limit":`+strconv.Itoa(x.limit)...)
	if total >= 0 {
		b = append(b, `,"total":`+strconv.Itoa(total)...)
	}
	b = append(b, `},"links":`...)
	start := len(b)
	link := func(given bool, name string, offset int) {
		if given {
			values := maps.Clone(x.values)
			values.Set("page[offset]", strconv.Itoa(offset))
			b = appendString(append(b, `,"`+name+`":`...), x.options.Prefix+"/"+url.PathEscape(x.Type.d.ID)+"?"+values.Encode())
		}
	}
	link(true, "self", x.offset)
	link(true, "first", 0)
	link(x.offset > 0, "prev", max(x.offset-x.limit, 0))
	link(total < 0 || x.offset+x.limit < total, "next", x.offset+x.limit)
	link(total >= 0, "last", max(total-1, 0)/x.limit*x.limit)
	return append(closeList(b, start, '{', '}'), '}')
}
