package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/bench"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/semiring"
)

var benchTasks = []string{string(bench.Levels), string(bench.Loop), string(bench.MultiSource), string(bench.Closeness)}

// gpuVariants are the values of --variant. gpuOptions says what they force.
var gpuVariants = []string{
	"auto", "eager", "lazy", "tensor", "integer", "unfolded",
	"bfs-ab", "bfs-abc", "bfs-abcd", "bfs-full", "msbfs-a", "msbfs-ab", "msbfs-full",
}

// gpuFlags are the choices that bench forces on the CUDA backend.
type gpuFlags struct {
	variants   []string
	eta        float64
	batchWidth int
}

func (g gpuFlags) given() bool { return len(g.variants) > 0 || g.eta != 0 || g.batchWidth != 0 }

type benchFlags struct {
	backends, orderings, kernels, instructions, sources []string

	gpu     gpuFlags
	parents bool
	options bench.Options
}

func (a *app) benchCommand() *cobra.Command {
	var f benchFlags
	c := &cobra.Command{
		Use:   "bench bfs|loop|msbfs|closeness GRAPH",
		Short: "Compare backends, kernels and orderings on a graph",
		Long: `Time a task, and print "backend mean_seconds prepare_seconds verified …" for each
combination of the listed backends, orderings, kernels, instruction sets and variants.
mean_seconds is one search for bfs and loop (a loop of single products), and the
whole task for msbfs and closeness. kernel_seconds is the part of it that a GPU
spent in kernels. Results are checked outside the timing, and a wrong one fails the run.`,
		Example: `  boolblas bench bfs kron:18 --reorder none,auto
  boolblas bench msbfs kron:10 --backend cpu,reference --count 64`,
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return benchTasks, cobra.ShellCompDirectiveNoFileComp
			}
			return nil, cobra.ShellCompDirectiveDefault
		},
	}
	addChoices(c, &f.backends, "backend", "the backends to compare (default: cpu, and cuda if there is a GPU)", backendNames...)
	addChoices(c, &f.orderings, "reorder", "the orderings to compare", orderings...)
	addChoices(c, &f.kernels, "kernel", "the kernels to compare; csr and bvss are the CPU's layouts", "auto", "push", "pull", "csr", "bvss")
	addChoices(c, &f.instructions, "instructions", "the CPU's instruction sets to compare", "auto", string(cpu.PureGo), string(cpu.AVX2), string(cpu.AVX512), string(cpu.NEON))
	addChoices(c, &f.gpu.variants, "variant", "the GPU's variants to compare; bfs-… and msbfs-… are the BLEST paper's ablations", gpuVariants...)
	c.Flags().Float64Var(&f.gpu.eta, "eta", 0, "the GPU's threshold `ETA` for pulling, in the variants lazy and bfs-full (default: 10)")
	addCount(c, &f.gpu.batchWidth, "batch-width", "run at most `N` searches at once on the GPU (default: 256)")
	c.Flags().BoolVar(&f.parents, "parents", false, "time bfs for parents, not levels")
	c.Flags().StringArrayVar(&f.sources, "source", nil, "search from vertex `V`, not from random ones; may be repeated")
	addCount(c, &f.options.Count, "count", "draw `N` sources (default: 16; 512 for msbfs; 64 to check closeness)")
	c.Flags().Uint64Var(&f.options.Seed, "seed", 0, "the `SEED` that draws the sources")
	c.Flags().DurationVar(&f.options.Duration, "time", time.Second, "go on starting rounds for this `TIME`")
	c.Flags().BoolVar(&f.options.Trace, "trace", false, "show one search level by level, on standard error")
	a.onGraph(c).Args = named("the task", "GRAPH")
	return a.define(c, func(ctx context.Context, args []string) error {
		task := bench.Task(args[0])
		switch {
		case !slices.Contains(benchTasks, args[0]):
			return usagef("unknown task %q: choose from bfs, loop, msbfs, closeness", task)
		case f.parents && task != bench.Levels:
			return usagef("--parents is for the task bfs")
		case f.options.Duration <= 0:
			return usagef("--time must be above zero")
		case len(f.sources) > 0 && f.options.Count > 0:
			return usagef("give either --source or --count")
		case len(a.common.devices) > 0 && len(f.backends) > 0 && !slices.Contains(f.backends, "cuda"):
			return usagef("--devices names a GPU, so --backend must include cuda")
		case f.gpu.given() && len(f.backends) > 0 && !slices.Contains(f.backends, "cuda"):
			return usagef("--variant, --eta and --batch-width are for a GPU, so --backend must include cuda")
		case !(f.gpu.eta >= 0 && f.gpu.eta <= math.MaxFloat32):
			return usagef("--eta must be finite and not negative")
		case f.gpu.batchWidth > 256:
			return usagef("--batch-width must be at most 256")
		case f.parents:
			task = bench.Parents
		}
		if err := a.output.check(args[1]); err != nil {
			return err
		}
		return a.bench(ctx, task, args[1], &f)
	})
}

// entrant is a contender, and the choices that its row shows.
type entrant struct {
	bench.Contender
	ordering, kernel, instructions, variant string
}

func (a *app) bench(ctx context.Context, task bench.Task, path string, f *benchFlags) (err error) {
	if len(f.backends) == 0 {
		f.backends = []string{"cpu"}
		if hasRealGPU() || len(a.common.devices) > 0 || f.gpu.given() {
			f.backends = append(f.backends, "cuda")
		}
	}
	var opened []backend.Backend
	defer func() { err = errors.Join(err, closeBackends(opened)) }()
	var entrants []entrant
	for _, name := range f.backends {
		backends, variants, err := a.openVariants(name, f.gpu)
		if err != nil {
			return err
		}
		opened = append(opened, backends...)
		for k, variant := range variants {
			entrants = append(entrants, f.entrantsOn(backends[k], variant)...)
		}
	}
	if len(entrants) == 0 {
		return usagef("the kernels csr and bvss are those of --backend cpu")
	}
	a.reader.options.Slices = slices.Contains(f.backends, "cuda") || slices.Contains(f.kernels, "bvss")
	g, err := a.readGraph(ctx, path)
	if err != nil {
		return err
	}
	if f.options.Sources, err = findSources(g.Names, f.sources); err != nil {
		return err
	}
	contenders := make([]bench.Contender, len(entrants))
	for k, e := range entrants {
		contenders[k] = a.contender(e, g)
	}
	a.progress.begin("timing")
	results, err := bench.Run(ctx, task, g.Matrix, contenders, f.options)
	if err != nil {
		return blameFlags(err)
	}
	if err := a.writeTimings(ctx, entrants, results); err != nil {
		return err
	}
	a.notef("bench: %s on %s and %s; each result was verified",
		task, vertices(g.Matrix.Rows()), count(g.Matrix.Count(), "arc", "arcs"))
	if f.options.Trace {
		return writeTraces(ctx, results)
	}
	return nil
}

// openVariants opens a backend once for each variant. Only a GPU has several.
func (a *app) openVariants(name string, g gpuFlags) (backends []backend.Backend, variants []string, err error) {
	if name != "cuda" {
		backends, err = a.openBackends(name)
		return backends, []string{""}, err
	}
	g.variants = orAuto(g.variants)
	backends, err = a.openGPUVariants(g)
	return backends, g.variants, err
}

// entrantsOn returns the combinations that apply to b.
func (f *benchFlags) entrantsOn(b backend.Backend, variant string) (entrants []entrant) {
	orderings := orAuto(f.orderings)
	if variant == "bfs-ab" { // reordering is the paper's step C
		orderings = []string{"none"}
	}
	_, isCPU := b.(*cpu.Backend)
	sets := []string{""}
	if isCPU {
		sets = orAuto(f.instructions)
	}
	for _, ordering := range orderings {
		for _, kernel := range orAuto(f.kernels) {
			for _, set := range sets {
				e := entrant{ordering: ordering, kernel: kernel, variant: variant}
				e.Backend = b
				e.Direction = map[string]semiring.Direction{"push": semiring.Push, "pull": semiring.Pull}[kernel]
				if isCPU {
					tuned := cpuWith(kernel, set)
					e.Backend, e.instructions = tuned, string(tuned.Instructions())
				} else if kernel == "csr" || kernel == "bvss" {
					continue
				}
				entrants = append(entrants, e)
			}
		}
	}
	return entrants
}

func orAuto(list []string) []string {
	if len(list) == 0 {
		return []string{"auto"}
	}
	return list
}

func cpuWith(kernel, set string) *cpu.Backend {
	var options []cpu.Option
	if set != "auto" {
		options = append(options, cpu.WithInstructions(cpu.Instructions(set)))
	}
	if kernel == "csr" || kernel == "bvss" {
		options = append(options, cpu.WithStorage(cpu.Storage(kernel)))
	}
	return cpu.New(options...)
}

func (a *app) contender(e entrant, g *graphio.Graph) bench.Contender {
	c := e.Contender
	c.Name = c.Backend.Name()
	for _, choice := range []string{e.ordering, e.kernel, e.instructions, e.variant} {
		if choice != "auto" && choice != "" {
			c.Name += "/" + choice
		}
	}
	c.Load = append(storedOptions(g, e.ordering), semiring.WithMaxMemory(int64(a.common.maxMemory)))
	if e.ordering != "auto" && !isStored(g, e.ordering) {
		c.Order = func(ctx context.Context, _ *matrix.Matrix) (*matrix.Order, error) {
			return orderFor(ctx, g, e.ordering)
		}
	}
	return c
}

func (a *app) writeTimings(ctx context.Context, entrants []entrant, results []bench.Result) error {
	columns := []string{
		"backend", "mean_seconds", "prepare_seconds", "verified", "mean_reached", "median_seconds", "min_seconds", "max_seconds",
		"runs", "sources", "reorder", "ordering", "kernel", "instructions",
	}
	onGPU := slices.ContainsFunc(entrants, func(e entrant) bool { return e.variant != "" })
	if onGPU {
		columns = append(columns, "variant", "kernel_seconds")
	}
	columns = append(columns, "emulated")
	return a.writeRows(ctx, columns, len(results), func(row *table.Row, k int) {
		e, r := entrants[k], results[k]
		cells := []any{
			e.Backend.Name(), seconds(r.Mean), seconds(r.Prepare), true, r.Reached, seconds(r.Median), seconds(r.Min), seconds(r.Max),
			r.Runs, r.Sources, e.ordering, r.Order, e.kernel, e.instructions,
		}
		if onGPU {
			cells = append(cells, e.variant, seconds(r.Kernel))
		}
		for _, cell := range append(cells, isEmulated(e.Backend)) {
			row.Any(cell)
		}
	})
}

func writeTraces(ctx context.Context, results []bench.Result) error {
	w := table.NewWriter(os.Stderr, table.TSV, "contender", "level", "found", "kernel", "elapsed_seconds")
	for _, r := range results {
		err := w.Rows(ctx, len(r.Trace), func(row *table.Row, k int) {
			step := r.Trace[k]
			for _, cell := range []any{r.Name, step.Level, step.Found, step.Kernel, seconds(step.Elapsed)} {
				row.Any(cell)
			}
		})
		if err != nil {
			return fmt.Errorf("writing the trace: %w", err)
		}
	}
	return w.Close()
}
