// Tracker is a small multi-tenant issue tracker on GORM, whose authorization comes from accessgen.
//
// Read model/policy.go for the rules, handlers.go for the API, and guard.go for where the one meets the other.
package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"
)

//go:generate go tool accessgen generate

func main() {
	port := flag.Int("port", 8080, "the port to listen on, at 127.0.0.1; 0 takes a free one")
	source := flag.String("db", "tracker.db", "a SQLite file, or a postgres:// URL")
	flag.Parse()
	if err := run(*port, *source); err != nil {
		log.Fatal(err)
	}
}

// run serves until it is interrupted, and then lets the open requests finish.
func run(port int, source string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	key := signingKey(cmp.Or(os.Getenv("TRACKER_KEY"), rand.Text()+rand.Text()))
	if len(key) < 32 {
		return errors.New("TRACKER_KEY is too short; give it 32 bytes or more, or unset it for a random key")
	}
	db, err := openDatabase(ctx, source)
	if err != nil {
		return err
	}
	defer db.pool.Close()
	if err := seed(db.system(ctx, "seeding")); err != nil {
		return err
	}
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", port))
	if err != nil {
		return fmt.Errorf("%w; choose another port with -port", err)
	}
	defer listener.Close()
	if err := printTour(db.system(ctx, "sign-in"), key, "http://"+listener.Addr().String()); err != nil {
		return err
	}

	handler := newHandler(db, key)
	server := &http.Server{Handler: handler, ReadTimeout: 10 * time.Second, WriteTimeout: 30 * time.Second}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		stop() // A second interrupt ends the process at once.
		grace, cancel := context.WithTimeout(context.Background(), server.WriteTimeout)
		defer cancel()
		return server.Shutdown(grace)
	}
}
