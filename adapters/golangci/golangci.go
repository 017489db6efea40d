// Package golangci registers the checks of accessgen vet as golangci-lint's module plugin "accessgen".
// Import it for that effect in a custom build of golangci-lint, and enable it in .golangci.yml:
//
//	linters:
//	  enable: [accessgen]
//	  settings:
//	    custom:
//	      accessgen:
//	        type: module
package golangci

import (
	"context"
	"fmt"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"github.com/waaseyaa/accessgen/generator"
)

// golangci-lint finds a plugin only if importing it registers it.
func init() { register.Plugin("accessgen", newPlugin) }

type plugin struct{}

func newPlugin(settings any) (register.LinterPlugin, error) {
	if _, err := register.DecodeSettings[struct{}](settings); err != nil {
		return nil, fmt.Errorf("accessgen takes no settings, so delete them: %w", err)
	}
	return plugin{}, nil
}

func (plugin) GetLoadMode() string { return register.LoadModeTypesInfo }

func (plugin) BuildAnalyzers() ([]*analysis.Analyzer, error) {
	// golangci-lint caches a package's findings by its source and by the names of the analyzers. Ours also depend on
	// the manifests, so an analyzer that does nothing carries their digest in its name.
	key := &analysis.Analyzer{
		Name: fmt.Sprintf("accessgen_%x", generator.ManifestsDigest(context.Background(), ".")),
		Doc:  "keys the cache by the manifests",
		Run:  func(*analysis.Pass) (any, error) { return nil, nil },
	}
	return []*analysis.Analyzer{generator.Analyzer(), key}, nil
}
