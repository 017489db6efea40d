package jsonapi

import (
	"cmp"
	"log/slog"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/access"
)

func (x *call[E]) create() (response, error) {
	submitted, err := x.readBody()
	if err != nil {
		return response{}, err
	}
	e := x.Type.blank()
	if err := assign(e, submitted); err != nil {
		return response{}, err
	}
	if x.Prepare != nil {
		if err := x.Prepare(x.context(), x.account, e); err != nil {
			return response{}, err
		}
	}
	if err := x.permitBundle(e); err != nil {
		return response{}, err
	}
	for _, a := range submitted {
		if ok, err := x.editable(e, a.field); !ok {
			return response{}, cmp.Or[error](err, notEditable(a.field))
		}
	}
	if err := x.complete(e, submitted, x.Type.exposed); err != nil {
		return response{}, err
	}
	if err := x.Store.Insert(x.context(), e); err != nil {
		return response{}, err
	}
	id, err := x.Type.idOf(e)
	if err != nil {
		return response{}, err
	}
	answer, err := x.saved(e)
	answer.status, answer.location = http.StatusCreated, x.options.Prefix+"/"+url.PathEscape(x.Type.d.ID)+"/"+url.PathEscape(id)
	return answer, err
}

func (x *call[E]) update() (response, error) {
	submitted, err := x.readBody()
	if err != nil {
		return response{}, err
	}
	e, err := x.Store.Update(x.context(), x.id, func(e *E) ([]string, error) { return x.change(e, submitted) })
	if err != nil {
		return response{}, err
	}
	return x.saved(e)
}

// change puts every question to the stored entity before it alters any of it.
func (x *call[E]) change(e *E, submitted []attribute[E]) (columns []string, err error) {
	if err := x.permit(access.Update, e); err != nil {
		return nil, err
	}
	var accepted []attribute[E]
	var fields []*field[E]
	for _, a := range submitted {
		ok, err := x.editable(e, a.field)
		if ok {
			accepted, fields = append(accepted, a), append(fields, a.field)
		} else if err == nil {
			ok, err = x.echoed(e, a)
		}
		if !ok {
			return nil, cmp.Or[error](err, notEditable(a.field))
		}
	}

	before := clone(e)
	if err := assign(e, accepted); err != nil {
		return nil, err
	}
	// Moving an entity to another bundle makes one there.
	if bundle := x.Type.bundle; bundle != nil && !bundle.same(before, e) {
		if err := x.permitBundle(e); err != nil {
			return nil, err
		}
	}
	if err := x.complete(e, accepted, fields); err != nil {
		return nil, err
	}
	for _, f := range x.Type.stored {
		old, _ := f.columnValue(before) // The store reports a value that does not convert.
		now, _ := f.columnValue(e)
		if slices.Contains(fields, f) || !reflect.DeepEqual(old, now) {
			columns = append(columns, f.Column)
		}
	}
	return columns, nil
}

func (x *call[E]) editable(e *E, f *field[E]) (bool, error) {
	if f.ReadOnly || f.system() {
		return false, nil
	}
	return x.Type.allows(x.context(), x.account, access.FieldEdit, e, f)
}

func notEditable[E any](f *field[E]) *Error {
	return refusal(http.StatusForbidden, attributeSource(f.wire), "you may not set %q; leave it out", f.wire)
}

// echoed reports whether a client only sent back what it was shown. For a field that it may not
// view, the answer would tell it whether it had guessed the value.
func (x *call[E]) echoed(e *E, a attribute[E]) (bool, error) {
	if ok, err := x.mayView(e); !ok || a.WriteOnly {
		return false, err
	}
	visible, err := x.Type.allows(x.context(), x.account, access.FieldView, e, a.field)
	sent := new(E)
	return visible && a.set(sent, a.value) == nil && a.same(sent, e), err
}

func assign[E any](e *E, submitted []attribute[E]) error {
	for _, a := range submitted {
		err := a.set(e, a.value)
		if err == nil && a.Kind == Time {
			// In UTC its year may be one that RFC 3339 cannot write.
			toUTC(e, a.field)
			_, err = a.appendWire(nil, e)
		}
		if err != nil {
			return refusal(http.StatusUnprocessableEntity, attributeSource(a.wire), "%q must be %s", a.wire, a.expected())
		}
	}
	return nil
}

// permitBundle returns nil if the account may create e, with the bundle that it has.
func (x *call[E]) permitBundle(e *E) error {
	f, bundles := x.Type.bundle, x.Type.d.Bundles
	if f == nil || len(bundles) == 0 || slices.Contains(bundles, f.valueOf(e).String()) {
		return verdict(x.decide(access.Create, e))
	}
	// Only an account that may create in some bundle is told which there are.
	var result access.Result
	for _, bundle := range bundles {
		if result = x.Type.d.Handler.CheckCreate(x.context(), x.account, x.Type.d.ID, bundle); result.IsAllowed() {
			return refusal(http.StatusUnprocessableEntity, attributeSource(f.wire), "%q must be one of %s", f.wire, strings.Join(bundles, ", "))
		} else if result.Cause() != nil {
			break
		}
	}
	return verdict(result)
}

// complete takes the last steps before saving: it validates fields, runs BeforeSave, and refuses
// an entity that has moved out of the account's reach.
func (x *call[E]) complete(e *E, submitted []attribute[E], fields []*field[E]) error {
	for _, f := range fields {
		i := slices.IndexFunc(submitted, func(a attribute[E]) bool { return a.field == f })
		blank := i < 0 || string(submitted[i].value) == "null" || string(submitted[i].value) == `""`
		if f.Required && !f.system() && blank && (i >= 0 || f.valueOf(e).IsZero()) {
			return refusal(http.StatusUnprocessableEntity, attributeSource(f.wire), "%q is required", f.wire)
		}
	}
	if x.BeforeSave != nil {
		names := make([]string, len(submitted))
		for i, a := range submitted {
			names[i] = a.Name
		}
		if err := x.BeforeSave(x.context(), x.account, e, names); err != nil {
			return err
		}
	}
	if view := x.decide(access.View, e); view.IsForbidden() {
		return verdict(view)
	}
	return nil
}

// saved answers a write that has taken effect. If the entity cannot be shown, the client still
// learns that it was saved, from its type and id alone.
func (x *call[E]) saved(e *E) (response, error) {
	body, err := x.out.Document(x.context(), e)
	if err == nil {
		return response{body: body}, nil
	}
	if asError(err) == nil {
		x.log(slog.LevelError, "a saved entity cannot be shown", "error", err)
	}
	body, err = x.Type.openResource([]byte(documentBeginning+`"data":`), e)
	return response{body: append(body, "}}"...)}, err
}
