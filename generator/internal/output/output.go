// Package output compares generated files with those on disk, and writes them.
package output

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// Change is a file that is not as it should be.
type Change struct {
	Path string
	// Old is nil for a missing file, and New for one that is left over.
	Old, New []byte
}

// Compare returns the changes that would bring the disk to files, where nil stands for no file.
// Line ends that git has turned into CRLF are no change.
func Compare(files map[string][]byte) ([]Change, error) {
	var changes []Change
	for _, path := range slices.Sorted(maps.Keys(files)) {
		old, err := os.ReadFile(path)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("reading the old output: %w", err)
		}
		if err == nil {
			old = append([]byte{}, bytes.ReplaceAll(old, []byte("\r\n"), []byte("\n"))...)
		}
		if want := files[path]; (old == nil) != (want == nil) || !bytes.Equal(old, want) {
			changes = append(changes, Change{path, old, want})
		}
	}
	return changes, nil
}

// Apply makes the changes. Every file is written in full beside its place before any is moved
// there, so a failure to write leaves all of the old output.
func Apply(changes []Change) error {
	staged := map[string]string{}
	defer func() {
		for _, temp := range staged {
			_ = os.Remove(temp) // It is gone already, unless there is an error to report.
		}
	}()
	for _, c := range changes {
		if c.New == nil {
			continue
		}
		temp, err := stage(c)
		if temp != "" {
			staged[c.Path] = temp
		}
		if err != nil {
			return fmt.Errorf("writing the output: %w", err)
		}
	}
	for _, c := range changes {
		var err error
		if c.New == nil {
			err = os.Remove(c.Path)
		} else {
			err = os.Rename(staged[c.Path], c.Path)
		}
		if err != nil {
			return fmt.Errorf("replacing the output: %w", err)
		}
	}
	return nil
}

func stage(c Change) (string, error) {
	mode := fs.FileMode(0o644)
	if info, err := os.Stat(c.Path); err == nil {
		mode = info.Mode().Perm()
	}
	if err := os.MkdirAll(filepath.Dir(c.Path), 0o777); err != nil { //nolint:gosec // Source folders follow the umask.
		return "", err
	}
	temp, err := os.CreateTemp(filepath.Dir(c.Path), "."+filepath.Base(c.Path)+".*")
	if err != nil {
		return "", err
	}
	_, err = temp.Write(c.New)
	return temp.Name(), errors.Join(err, temp.Chmod(mode), temp.Sync(), temp.Close())
}
