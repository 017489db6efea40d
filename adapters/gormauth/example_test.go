package gormauth_test

import (
	"fmt"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"
	"gorm.io/gorm/utils/tests"

	"github.com/waaseyaa/accessgen/adapters/gormauth"
)

// sqlite stands in for a driver, which this module does not require.
type sqlite struct{ tests.DummyDialector }

func (sqlite) Name() string { return "sqlite" }

// New takes what the generated New returns. Use says so if it is given nothing.
func ExampleNew() {
	db, _ := gorm.Open(sqlite{}, &gorm.Config{Logger: logger.Discard})
	var az gormauth.Access // az, err := authz.New(policies)
	fmt.Println(db.Use(gormauth.New(az)))
	// Output: gormauth: the Access is nil; pass what the generated New returns
}
