package main

import (
	"context"
	"errors"
	"io"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/matrix/reorder"
	"github.com/boolblas/boolblas/semiring"
)

var (
	backendNames = []string{"cpu", "cuda", "reference"}
	orderings    = []string{"auto", "none", "degree", "rcm", "jaccard"}
)

const (
	// manySearches leaves semiring.ExpectSearches open: a backend prepares whatever
	// its use repays.
	manySearches = 0
	// fewSearches do not repay, on the CPU, moving the matrix into a stored order.
	fewSearches = 16
)

// openBackends returns the named backend, once for each of its devices.
func (a *app) openBackends(name string) ([]backend.Backend, error) {
	switch name {
	case "cuda":
		return a.openGPUs()
	case "reference":
		return []backend.Backend{reference.New()}, nil
	}
	return []backend.Backend{cpu.New()}, nil
}

func closeBackends(backends []backend.Backend) (err error) {
	for _, b := range backends {
		if closer, ok := b.(io.Closer); ok {
			err = errors.Join(err, closer.Close())
		}
	}
	return err
}

// session is a graph and the backends that are to compute on it.
type session struct {
	*graphio.Graph
	app      *app
	backends []backend.Backend
	// loaded has a matrix for each backend, after load.
	loaded    []*semiring.Matrix
	unloadErr error
	// resultBytes is what the command keeps for each vertex while the backends
	// work. Load takes it off their budget.
	resultBytes int
}

// withGraph opens the backend before it reads the graph, as that fails sooner.
func (a *app) withGraph(ctx context.Context, path string, do func(*session) error) (err error) {
	s := &session{app: a}
	if s.backends, err = a.openBackends(a.common.backend); err != nil {
		return err
	}
	defer func() {
		if closeErr := s.close(); err == nil {
			err = closeErr
		}
	}()
	a.reader.options.Slices = a.common.backend == "cuda" // the CPU would not repay reading them
	if s.Graph, err = a.readGraph(ctx, path); err != nil {
		return err
	}
	return do(s)
}

func (s *session) close() error {
	s.unload()
	return errors.Join(s.unloadErr, closeBackends(s.backends))
}

// unload frees the loaded matrices, which leaves room to print a result. An error
// waits for close, so that it does not cost the result.
func (s *session) unload() {
	for _, m := range s.loaded {
		s.unloadErr = errors.Join(s.unloadErr, m.Close())
	}
	clear(s.loaded)
	s.loaded = nil
}

// load prepares the graph for so many searches, and returns the first of s.loaded.
func (s *session) load(ctx context.Context, searches int) (*semiring.Matrix, error) {
	s.app.progress.begin("preparing")
	defer s.app.progress.stop()
	ordering := s.app.common.reorder
	if ordering == "auto" && s.app.common.backend == "cpu" && searches != manySearches && searches < fewSearches {
		s.Order = nil
	}
	budget, reorders, err := s.plan(searches)
	if err != nil {
		return nil, err
	}
	if !reorders {
		ordering = "none"
	}
	options := append(storedOptions(s.Graph, ordering), semiring.ExpectSearches(searches), semiring.WithMaxMemory(budget))
	if ordering != "auto" && !isStored(s.Graph, ordering) {
		order, err := orderFor(ctx, s.Graph, ordering)
		if err != nil {
			return nil, err
		}
		options = append(options, semiring.WithOrder(order))
	}
	for _, b := range s.backends {
		m, err := semiring.Load(ctx, b, s.Matrix, options...)
		if err != nil {
			return nil, err
		}
		s.loaded = append(s.loaded, m)
		options = append(options, semiring.WithOrder(m.Rows().Order())) // one device's order serves the others
	}
	return s.loaded[0], nil
}

// isStored reports whether g came with the order that a value of --reorder asks for.
func isStored(g *graphio.Graph, ordering string) bool {
	return g.Order != nil && (ordering == "auto" || ordering == g.Order.Name())
}

// storedOptions passes on what a prepared file holds, if --reorder agrees with it.
func storedOptions(g *graphio.Graph, ordering string) []semiring.LoadOption {
	if !isStored(g, ordering) {
		return nil
	}
	return []semiring.LoadOption{semiring.WithOrder(g.Order), semiring.WithSlices(g.Slices)}
}

// orderFor returns the order that a value of --reorder names. One that is stored
// with the graph is not computed again. Otherwise auto is BLEST's choice.
func orderFor(ctx context.Context, g *graphio.Graph, ordering string) (*matrix.Order, error) {
	if isStored(g, ordering) {
		return g.Order, nil
	}
	switch ordering {
	case "none":
		return nil, nil
	case "degree":
		return reorder.Degree(ctx, g.Matrix)
	case "rcm":
		return reorder.RCM(ctx, g.Matrix)
	case "jaccard":
		return reorder.Jaccard(ctx, g.Matrix, reorder.JaccardOptions{})
	}
	return reorder.Auto(ctx, g.Matrix)
}
