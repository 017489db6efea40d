package project

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/waaseyaa/accessgen/generator/internal/diag"
	"github.com/waaseyaa/accessgen/runtime/manifest"
)

const otherBase = "compare with another revision or file"

// ReadBase reads a manifest to compare with. It may be a pipe.
func ReadBase(name string) (*manifest.Manifest, error) { return readManifest(name, otherBase) }

func readManifest(name, ifDamaged string) (*manifest.Manifest, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, diag.Call(err.Error(), "make it readable")
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, manifest.MaxSize+1))
	if err != nil {
		return nil, diag.Call(err.Error(), "make it readable")
	}
	return parseManifest(name, data, ifDamaged)
}

func parseManifest(name string, data []byte, ifDamaged string) (*manifest.Manifest, error) {
	if len(data) <= manifest.MaxSize {
		data, _ = Decode(data)
	}
	m, err := manifest.Parse(data)
	if err != nil {
		what, remedy, _ := strings.Cut(err.Error(), "; ")
		if errors.Is(err, manifest.ErrDamaged) {
			remedy = ifDamaged
		}
		return nil, diag.List{{Pos: diag.File(name), What: what, Remedy: remedy}}
	}
	return m, nil
}

// ManifestsAround returns the manifests on disk in the module that holds dir. It runs no command.
func ManifestsAround(dir string) ([]*manifest.Manifest, error) {
	root, err := filepath.Abs(dir)
	for ; err == nil && !exists(filepath.Join(root, "go.mod")); root = filepath.Dir(root) {
		if root == filepath.Dir(root) {
			return nil, nil
		}
	}
	if err != nil {
		return nil, fmt.Errorf("finding the module: %w", err)
	}
	var found []*manifest.Manifest
	for _, out := range (&Module{Root: root, dir: root}).Walk().outputs {
		if name := filepath.Join(out, ManifestFile); exists(name) {
			m, err := readManifest(name, "run accessgen generate")
			if err != nil {
				return nil, err
			}
			found = append(found, m)
		}
	}
	return found, nil
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}

// IsRevision reports whether git knows a commit by that name.
func (m *Module) IsRevision(ctx context.Context, name string) bool {
	_, err := m.commit(ctx, name)
	return err == nil
}

func (m *Module) commit(ctx context.Context, revision string) ([]byte, error) {
	return m.git(ctx, "rev-parse", "--verify", "--end-of-options", revision+"^{commit}")
}

// ManifestsAt returns the module's manifests at a git revision, by their folders.
func (m *Module) ManifestsAt(ctx context.Context, revision string) (map[string]*manifest.Manifest, error) {
	commit, err := m.commit(ctx, revision)
	if err != nil {
		return nil, diag.Call(fmt.Sprintf("%q is neither a file nor a git revision: %v", revision, err), "name a manifest, branch, tag or commit; a shallow clone may need git fetch")
	}
	id := string(bytes.TrimSpace(commit))
	listing, err := m.git(ctx, "ls-tree", "-r", "-z", "--name-only", id)
	if err != nil {
		return nil, fmt.Errorf("listing the files of %s: %w", revision, err)
	}
	names := strings.Split(string(listing), "\x00")
	found := map[string]*manifest.Manifest{}
	for _, name := range names {
		if path.Base(name) != ManifestFile || !scanned(path.Dir(name), names) {
			continue
		}
		data, err := m.git(ctx, "cat-file", "blob", id+":./"+name)
		if err != nil {
			return nil, fmt.Errorf("reading %s at %s: %w", name, revision, err)
		}
		if found[filepath.Join(m.Root, path.Dir(name))], err = parseManifest(revision+":"+name, data, otherBase); err != nil {
			return nil, err
		}
	}
	return found, nil
}

// scanned reports whether the walk would look for a manifest in dir, among those files.
func scanned(dir string, files []string) bool {
	for ; dir != "."; dir = path.Dir(dir) {
		if name := path.Base(dir); dir == "vendor" || name == "testdata" || name[0] == '.' || name[0] == '_' || slices.Contains(files, dir+"/go.mod") {
			return false
		}
	}
	return true
}

func (m *Module) git(ctx context.Context, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, "git", args...)
	if os.Getenv("GIT_WORK_TREE") == "" {
		// A hook may be given GIT_DIR alone, by which git would take the module for the top of the tree.
		cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "GIT_DIR=") })
	}
	return outputOf(cmd, m.Root)
}

func command(ctx context.Context, dir, name string, args ...string) ([]byte, error) {
	return outputOf(exec.CommandContext(ctx, name, args...), dir)
}

func outputOf(cmd *exec.Cmd, dir string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, diag.OneLine(stderr.String()))
	}
	return out, nil
}
