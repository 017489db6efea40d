package guard

import (
	"context"
	"errors"
	"fmt"
	"log"

	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/waaseyaa/accessgen/adapters/gormauth"
	"github.com/waaseyaa/accessgen/integration/guard/internal/authz"
	"github.com/waaseyaa/accessgen/integration/guard/internal/office"
	"github.com/waaseyaa/accessgen/runtime/access"
)

// This example is here because gormauth's own module has no driver and no generated code.
func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	dialector := sqlite.New(sqlite.Config{DriverName: "sqlite", DSN: "file:example?mode=memory&cache=shared"})
	db, err := gorm.Open(dialector, &gorm.Config{Logger: logger.Discard})
	check(err)
	store := &office.Store{DB: db}
	az, err := authz.New(authz.Policies{
		CommentPolicy: &office.CommentPolicy{Store: store}, TagPolicy: &office.TagPolicy{Store: store},
	})
	check(err)
	check(db.Use(gormauth.New(az)))

	system := db.WithContext(access.AsSystem(context.Background(), "setup"))
	check(system.AutoMigrate(&office.Org{}, &office.Membership{}, &office.Doc{}, &office.Event{}))
	check(system.Create([]*office.Doc{{Title: "press", Public: true, Secret: "s"}, {Title: "plan"}}).Error)

	var docs []office.Doc
	fmt.Println(errors.Is(db.Find(&docs).Error, gormauth.ErrNoAccount))
	check(db.WithContext(access.WithAccount(context.Background(), nil)).Find(&docs).Error)
	for _, d := range docs {
		fmt.Printf("%s %q\n", d.Title, d.Secret)
	}
	// Output:
	// true
	// press ""
}
