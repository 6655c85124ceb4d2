.PHONY: build test lint generate api ptx standin gpu-report bench dist ci

build: ## the command, as ./boolblas
	go build -o boolblas ./cmd/boolblas

test: ## the tests that need only Go
	go test ./...

lint: ## go vet and golangci-lint
	.ci/steps/lint

generate: ## the CPU backend's assembly
	for gen in backend/cpu/internal/*/gen; do go generate -C $$gen || exit; done

api: ## record additions to the exported API
	.ci/steps/api record

ptx: ## the CUDA backend's PTX, with a pinned compiler
	backend_cuda/scripts/ptx.sh

standin: ## print the folder of the emulated CUDA driver
	@backend_cuda/scripts/standin.sh

gpu-report: ## self-test a GPU and time the paper's ablations; GRAPHS="a.mtx b.mtx" for your own
	backend_cuda/scripts/gpu-report.sh $(GRAPHS)

bench: ## the comparison with other libraries; see docs/performance.md
	bench/peers/run $(ARGS)

dist: ## release archives, in dist/
	scripts/dist

ci: ## everything that CI runs
	.ci/run
