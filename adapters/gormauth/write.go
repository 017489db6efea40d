// This file guards creates, updates and deletes.

package gormauth

import (
	"errors"

	"gorm.io/gorm"
)

func (g *guard) registerWrites(db *gorm.DB) error {
	refuse := func(db *gorm.DB) {
		if !g.actor(db.Statement.Context).unguarded {
			_ = db.AddError(unchecked("it is a write; run it with access.AsSystem"))
		}
	}
	return errors.Join(
		db.Callback().Create().Before("*").Register("accessgen:write", refuse),
		db.Callback().Update().Before("*").Register("accessgen:write", refuse),
		db.Callback().Delete().Before("*").Register("accessgen:write", refuse),
	)
}
