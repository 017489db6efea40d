package generator

import (
	"cmp"
	"context"
	"maps"
	"os"
	"slices"

	"github.com/waaseyaa/accessgen/generator/internal/compare"
	"github.com/waaseyaa/accessgen/generator/internal/diag"
	"github.com/waaseyaa/accessgen/generator/internal/project"
	"github.com/waaseyaa/accessgen/runtime/manifest"
)

// Difference is one change to a manifest: its Text, and whether it Widens access, or may.
type Difference = compare.Difference

// Comparison is what changed in one manifest.
type Comparison struct {
	// Dir is its folder, relative to the working folder.
	Dir         string
	Differences []Difference
}

// Compare says how the plan's manifests differ from a manifest file, or else from those at a git
// revision. A manifest that is on one side only is compared with an empty one.
func (p *Plan) Compare(ctx context.Context, base string) ([]Comparison, error) {
	now := map[string]*manifest.Manifest{}
	for i, m := range p.models {
		now[m.Out.Dir] = p.Outputs[i].Manifest
	}
	before, err := p.earlier(ctx, base)
	if err != nil {
		return nil, err
	}
	dirs := slices.Sorted(maps.Keys(now))
	gone := slices.DeleteFunc(slices.Sorted(maps.Keys(before)), func(dir string) bool { return now[dir] != nil || slices.Contains(p.others, dir) })
	added := slices.DeleteFunc(slices.Clone(dirs), func(dir string) bool { return before[dir] != nil })
	if len(gone) == 1 && len(added) == 1 {
		// The output has moved.
		before[added[0]], gone = before[gone[0]], nil
	}
	var comparisons []Comparison
	for _, dir := range append(dirs, gone...) {
		empty := new(manifest.Manifest)
		comparisons = append(comparisons, Comparison{p.module.Display(dir), compare.Manifests(cmp.Or(before[dir], empty), cmp.Or(now[dir], empty))})
	}
	return comparisons, nil
}

func (p *Plan) earlier(ctx context.Context, base string) (map[string]*manifest.Manifest, error) {
	name := p.module.Resolve(base)
	if info, err := os.Stat(name); err != nil || info.IsDir() {
		return p.module.ManifestsAt(ctx, base)
	}
	if len(p.models) > 1 {
		return nil, diag.Call("the module has several manifests, and the file is one", "say with --out which is meant")
	}
	m, err := project.ReadManifest(name)
	return map[string]*manifest.Manifest{p.models[0].Out.Dir: m}, err
}
