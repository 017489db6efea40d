// Projects is the service that "Moving an existing service" starts from. Its checks ask the database.
//
// In place of a server, it hands one request to its handlers, on a fresh database, and prints the answer:
//
//	go run . USER METHOD PATH
package main

import (
	"context"
	"database/sql"
	_ "embed"
	"fmt"
	"log"
	"net/http/httptest"
	"os"

	_ "modernc.org/sqlite"
)

var (
	//go:embed schema.sql
	schema string
	//go:embed seed.sql
	seed string
)

func start() (*server, error) {
	pool, err := sql.Open("sqlite", "file:projects?mode=memory&cache=shared")
	if err != nil {
		return nil, err
	}
	if _, err := pool.Exec(schema + seed); err != nil {
		return nil, err
	}
	return newServer(pool)
}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 4 {
		log.Fatal("usage: go run . USER METHOD PATH")
	}
	name, method, path := os.Args[1], os.Args[2], os.Args[3]
	s, err := start()
	if err != nil {
		log.Fatal(err)
	}
	user, err := s.queries.GetUserByName(context.Background(), name)
	if err != nil {
		log.Fatalf("%s: %v; try editor, viewer or outsider", name, err)
	}
	answer := httptest.NewRecorder()
	s.routes(&user).ServeHTTP(answer, httptest.NewRequest(method, path, nil))
	fmt.Print(answer.Code, " ", answer.Body)
}
