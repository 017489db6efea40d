// This file keeps a refused Save from leaving anything behind. If Save's update matches no row, GORM commits it with
// its hooks and associations, and only then tries an upsert.

package gormauth

import (
	"errors"
	"reflect"
	"runtime"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/waaseyaa/accessgen/runtime/access"
)

// foreseeUpsert returns the refusal that awaits the upsert of a Save whose update has matched nothing.
func (w *write) foreseeUpsert() error {
	value := w.stmt.ReflectValue
	if value.Kind() != reflect.Struct || !slices.Equal(w.stmt.Selects, []string{"*"}) ||
		!writesMore(w.stmt.Schema) || !calledBySave() {
		return nil
	}
	before, err := w.unit.mark()
	if err != nil {
		return err
	}
	trial := reflect.New(value.Type())
	trial.Elem().Set(value)
	tx := w.db.Session(&gorm.Session{NewDB: true, SkipHooks: true}).Clauses(clause.OnConflict{UpdateAll: true})
	tx.Statement.Table, tx.Statement.TableExpr = w.stmt.Table, w.stmt.TableExpr
	waiting := len(w.unit.last)
	err = tx.Omit(append(slices.Clone(w.stmt.Omits), clause.Associations)...).Create(trial.Interface()).Error
	if w.unit.last = w.unit.last[:waiting]; errors.Is(err, access.ErrDenied) {
		return err
	}
	return w.unit.rollBackTo(before) // Any other error is for the real upsert to report.
}

// calledBySave reports whether Save is what runs the innermost statement. Nothing in the statement tells.
func calledBySave() bool {
	var counters [32]uintptr
	frames := runtime.CallersFrames(counters[:runtime.Callers(2, counters[:])])
	for {
		frame, more := frames.Next()
		if frame.Function == "gorm.io/gorm.(*processor).Execute" {
			frame, _ = frames.Next()
			return frame.Function == "gorm.io/gorm.(*DB).Save"
		}
		if !more {
			return false
		}
	}
}
