// Projects is a service of nested projects and their tasks, on sqlc, whose checks ask the database.
// It is where docs/moving.md ends, and the example for a service with no ORM.
//
// It has no sign-in: each start prints a new token for every user, and tokens do not expire.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"time"
)

//go:generate go tool accessgen generate

func main() {
	source := flag.String("db", "projects.db", "a SQLite file, or a postgres:// URL")
	port := flag.Int("port", 8080, "the port to listen on, at 127.0.0.1")
	flag.Parse()
	log.Fatal(run(context.Background(), *source, *port))
}

func run(ctx context.Context, source string, port int) error {
	d, err := openDatabase(ctx, source)
	if err != nil {
		return err
	}
	defer d.pool.Close()
	s, err := newServer(d)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
	if err != nil {
		return err
	}
	defer listener.Close()
	users, err := s.queries.ListUsers(ctx)
	if err != nil {
		return err
	}
	for _, u := range users {
		token, err := s.newToken(ctx, u.ID)
		if err != nil {
			return err
		}
		fmt.Printf("curl -H 'Authorization: Bearer %s' http://%s/tasks # %s\n", token, listener.Addr(), u.Name)
	}
	return (&http.Server{Handler: s.routes(), ReadHeaderTimeout: 10 * time.Second}).Serve(listener)
}
