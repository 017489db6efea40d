# Every Go module that holds the project's code.
MODULES := . bench integration

.PHONY: demo test check generate lint bench

demo: ## Generate the quickstart example and run it.
	go generate ./examples/quickstart
	go run ./examples/quickstart

# The race detector needs a C compiler.
RACE = $(shell test "$$(go env CGO_ENABLED)" = 1 && echo -race)

test: ## Run every module's tests.
	@test -n "$(RACE)" || echo "skipped: the race detector, since there is no C compiler"
	@set -e; for module in $(MODULES); do echo "go test $(RACE) in $$module"; go -C $$module test $(RACE) ./...; done

generate: ## Bring the committed generated code up to date.
	@set -e; for module in $(MODULES); do go -C $$module tool accessgen generate; done

check: ## Type-check every module, and fail on stale generated code.
	@set -e; for module in $(MODULES); do echo "checking $$module"; \
		go -C $$module build -o /dev/null ./...; go -C $$module vet ./...; go -C $$module mod tidy -diff; \
		go -C $$module tool accessgen check; done

bin/golangci-lint: .ci/lint/go.mod
	go -C .ci/lint build -o ../../$@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint

lint: bin/golangci-lint ## Lint every module, tests included.
	@set -e; for module in $(MODULES); do echo "linting $$module"; \
		(cd $$module && "$(CURDIR)/bin/golangci-lint" run --config "$(CURDIR)/.golangci.yml" ./...); done

bench: ## Run the benchmarks of docs/performance.md.
	go -C bench test -run '^Test' -bench . -benchmem -timeout 60m -p 1 ./...
