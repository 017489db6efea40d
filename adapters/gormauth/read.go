// This file guards queries and SQL text.

package gormauth

import (
	"errors"

	"gorm.io/gorm"
)

func (g *guard) registerReads(db *gorm.DB) error {
	refuse := func(db *gorm.DB) {
		if !g.actor(db.Statement.Context).unguarded {
			_ = db.AddError(unchecked("it is a read; run it with access.AsSystem"))
		}
	}
	return errors.Join(
		db.Callback().Query().Before("*").Register("accessgen:read", refuse),
		db.Callback().Row().Before("*").Register("accessgen:read", refuse),
		db.Callback().Raw().Before("*").Register("accessgen:read", refuse),
	)
}
