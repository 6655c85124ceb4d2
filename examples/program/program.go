// Package program is the command line that the examples share:
//
//	go run ./examples/NAME [-backend cpu|cuda|reference] GRAPH [VERTEX...]
//
// GRAPH is a file, or a generated graph such as kron:16.
package program

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	cuda "github.com/boolblas/boolblas/backend_cuda"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/semiring"
)

// Needs says what an example takes.
type Needs struct {
	// Vertices names its arguments after the graph.
	Vertices []string
	// Undirected drops loops, and adds the reverse of each edge.
	Undirected bool

	_ struct{}
}

// Input is what an example is given.
type Input struct {
	A        *semiring.Matrix
	Names    *graphio.Names
	Vertices []uint32
	// Out is the standard output, buffered.
	Out io.Writer

	_ struct{}
}

// Main reads the command line, loads the graph and calls run. After an error it
// prints it and exits.
func Main(needs Needs, run func(ctx context.Context, in Input) error) {
	name := flag.String("backend", "cpu", "cpu, cuda or reference")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "arguments: [-backend cpu|cuda|reference] GRAPH", strings.Join(needs.Vertices, " "))
	}
	flag.Parse()
	if flag.NArg() != 1+len(needs.Vertices) {
		flag.Usage()
		os.Exit(2)
	}
	if err := start(*name, flag.Args(), needs, run); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func start(backendName string, arguments []string, needs Needs, run func(context.Context, Input) error) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	b, err := open(backendName)
	if err != nil {
		return err
	}
	if device, ok := b.(io.Closer); ok {
		defer device.Close()
	}
	g, err := read(ctx, arguments[0])
	if err != nil {
		return err
	}
	out := bufio.NewWriter(os.Stdout)
	in := Input{Names: g.Names, Out: out}
	for _, name := range arguments[1:] {
		v, ok := g.Names.Index(name)
		if !ok {
			return fmt.Errorf("%s has no vertex %q", arguments[0], name)
		}
		in.Vertices = append(in.Vertices, v)
	}
	if needs.Undirected {
		if g.Matrix, err = Undirected(ctx, g.Matrix); err != nil {
			return err
		}
	}
	if in.A, err = semiring.Load(ctx, b, g.Matrix); err != nil {
		return err
	}
	defer in.A.Close()
	if err := run(ctx, in); err != nil {
		return err
	}
	return out.Flush()
}

func open(name string) (backend.Backend, error) {
	switch name {
	case "cpu":
		return cpu.New(), nil
	case "reference":
		return reference.New(), nil
	case "cuda":
		return cuda.Open(0, cuda.Options{})
	}
	return nil, fmt.Errorf("no backend is named %q; there are cpu, cuda and reference", name)
}

func read(ctx context.Context, name string) (*graphio.Graph, error) {
	if gen.IsSpec(name) {
		m, err := gen.FromSpec(ctx, name, gen.Options{})
		if err != nil {
			return nil, err
		}
		return &graphio.Graph{Matrix: m, Names: graphio.Numbered(0, m.Rows())}, nil
	}
	g, err := graphio.ReadFile(ctx, name, graphio.Options{})
	if err != nil {
		return nil, err
	}
	for _, notice := range g.Notices {
		fmt.Fprintln(os.Stderr, notice)
	}
	return g, nil
}

// Undirected returns m without loops, and with the reverse of each edge.
func Undirected(ctx context.Context, m *matrix.Matrix) (*matrix.Matrix, error) {
	b := matrix.Builder{Undirected: true, DropLoops: true}
	for i, j := range m.All() {
		b.Add(i, j)
	}
	return b.Build(ctx, m.Rows(), m.Cols())
}

// Print writes a line for each vertex, with its name and its value, unless the
// values came with an error. It returns that error.
func Print[T any](in Input, values []T, err error) error {
	for v := 0; err == nil && v < len(values); v++ {
		_, err = fmt.Fprintf(in.Out, "%s\t%v\n", in.Names.Name(uint32(v)), values[v])
	}
	return err
}

// PrintSet is [Print] for a set of vertices. It sorts them.
func PrintSet(in Input, vertices []uint32, err error) error {
	slices.Sort(vertices)
	for k := 0; err == nil && k < len(vertices); k++ {
		_, err = fmt.Fprintln(in.Out, in.Names.Name(vertices[k]))
	}
	return err
}

// Names returns what the graph calls some vertices.
func Names(in Input, vertices []uint32) []string {
	names := make([]string, len(vertices))
	for k, v := range vertices {
		names[k] = in.Names.Name(v)
	}
	return names
}

// Close closes operands, so that the next traversal takes over their memory.
func Close(operands ...io.Closer) {
	for _, operand := range operands {
		_ = operand.Close() // the result stands
	}
}
