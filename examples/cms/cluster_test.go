package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A cluster is a PostgreSQL that belongs to one test, which may therefore stop it.
type cluster struct {
	t   *testing.T
	dir string
}

func newCluster(t *testing.T) cluster {
	t.Helper()
	// Under root the server runs as another user, who could not enter t.TempDir.
	c := cluster{t, must(os.MkdirTemp("", "cms-postgres"))}
	t.Cleanup(func() {
		var err error
		if _, stopped := os.Stat(filepath.Join(c.dir, "data", "postmaster.pid")); stopped == nil {
			_, err = c.try("stop")
		}
		if err := errors.Join(err, os.RemoveAll(c.dir)); err != nil {
			t.Error(err)
		}
	})
	if _, err := c.try("find"); err != nil {
		skip(t, "this test needs PostgreSQL's server programs: "+err.Error())
	}
	return c
}

func (c cluster) try(verb string) (string, error) {
	var complaints strings.Builder
	cmd := exec.Command("../../.ci/postgres", verb, c.dir)
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf(".ci/postgres %s: %w: %s", verb, err, &complaints)
	}
	return strings.TrimSpace(string(output)), nil
}

func (c cluster) do(verb string) string {
	c.t.Helper()
	output, err := c.try(verb)
	if err != nil {
		c.t.Fatal(err)
	}
	return output
}

func (c cluster) log() string { return string(must(os.ReadFile(filepath.Join(c.dir, "log")))) }
