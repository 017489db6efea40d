module github.com/waaseyaa/accessgen/adapters/golangci

go 1.26.0

require (
	github.com/golangci/plugin-module-register v0.1.2
	github.com/waaseyaa/accessgen v0.0.0
	golang.org/x/tools v0.53.0
)

require (
	github.com/aymanbagabas/go-udiff v0.4.2 // indirect
	github.com/dave/jennifer v1.7.1 // indirect
	github.com/go-air/gini v1.0.4 // indirect
	github.com/jinzhu/inflection v1.0.0 // indirect
	golang.org/x/mod v0.43.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/text v0.45.0 // indirect
)

replace github.com/waaseyaa/accessgen => ../..
