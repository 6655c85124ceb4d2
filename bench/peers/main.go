// Command peers times boolblas beside other libraries, and writes the tables
// and the chart of docs/performance.md. Start it with bench/peers/run.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"
)

// Paths are from the repository's root.
const (
	workDir   = ".build/peers"
	pythonDir = "bench/peers/python"
	document  = "docs/performance.md"
	chartFile = "docs/performance.png"
)

// seed is the command's default, so that a generator names the same graph here.
const seed = 0

// A task fills in one row for each of its graphs.
type task struct {
	name   string
	graphs []string
	run    func(*suite, context.Context, *graph, row) error
}

var (
	files = []string{"NY", "luxembourg", "delaunay_n17", "wing", "NotreDame", "Slashdot", "Enron", "douban"}
	// smallFiles are those on which the peers finish a search from each vertex in seconds.
	smallFiles = []string{"astro-ph", "Lederberg", "wiki-Vote", "rome99"}

	largeSuite  = append([]string{"kron:22", "urand:22", "rgg:22", "grid:100x100x100"}, files...)
	middleSuite = append([]string{"kron:20", "urand:20", "rgg:20", "grid:100x100x100"}, files...)
	smallSuite  = append([]string{"kron:17", "urand:17", "rgg:17", "grid:40x40x40"}, files...)

	tasks = []task{
		{"bfs", largeSuite, (*suite).bfs},
		{"msbfs", middleSuite, (*suite).multiSource},
		{"closeness", slices.Concat(smallSuite, smallFiles), (*suite).closeness},
		{"top", []string{"Enron", "douban"}, (*suite).top},
		{"betweenness", slices.Concat(smallSuite, smallFiles[1:]), (*suite).betweenness},
		{"components", middleSuite, (*suite).components},
		{"strong", slices.Concat(smallSuite, smallFiles[1:]), (*suite).strong},
		{"cores", smallSuite, (*suite).cores},
		{"triangles", smallSuite, (*suite).triangles},
		// On a uniform random graph, F-Diam searches from most vertices.
		{"diameter", append([]string{"kron:17", "urand:13"}, smallSuite[2:]...), (*suite).diameter},
		{"variants", []string{"luxembourg", "wing", "Slashdot", "Enron"}, (*suite).variants},
		{"scaling", []string{"kron:20", "kron:22"}, (*suite).scaling},
		{"read", []string{"kron:20"}, (*suite).read},
	}

	// rivals are what the default backend is set against.
	rivals = []string{
		"gap", "toggle", "fdiam", "graphblas", "gonum", "networkit", "igraph", "textbook", "scipy",
		"loop", "avx2", "purego", "one-thread",
	}
)

// suite holds the settings of a run.
type suite struct {
	// gap, toggle and fdiam say where the user built those peers.
	gap, toggle, fdiam string
	folder             string
	with               []string
	threads            int
	duration           time.Duration
}

func (s *suite) wants(rival string) bool { return slices.Contains(s.with, rival) }

func main() {
	log.SetFlags(log.Ltime)
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	var s suite
	var taskNames []string
	for _, t := range tasks {
		taskNames = append(taskNames, t.name)
	}
	taskList := flag.String("tasks", strings.Join(taskNames, ","), "the tasks to run; none, with -write, only rewrites the document")
	graphList := flag.String("graphs", "", "generators, files, or "+strings.Join(slices.Concat(files, smallFiles), ",")+" (default: each task's own)")
	rivalList := flag.String("with", strings.Join(rivals, ","), "what to compare with")
	write := flag.Bool("write", false, "rewrite the tables of the tasks that have stored results in "+document)
	flag.StringVar(&s.gap, "gap", os.Getenv("BOOLBLAS_GAP"), "the path of GAP's bfs binary, which has bc, cc and tc beside it (BOOLBLAS_GAP)")
	flag.StringVar(&s.toggle, "toggle", os.Getenv("BOOLBLAS_TOGGLE"), "the path of Toggle Tree's folder benchmarks/BFS (BOOLBLAS_TOGGLE)")
	flag.StringVar(&s.fdiam, "fdiam", os.Getenv("BOOLBLAS_FDIAM"), "the path of F-Diam's binary (BOOLBLAS_FDIAM)")
	flag.StringVar(&s.folder, "folder", os.Getenv("BOOLBLAS_GRAPHS"), "the folder of real graphs (BOOLBLAS_GRAPHS)")
	flag.IntVar(&s.threads, "threads", runtime.GOMAXPROCS(0), "threads for each library")
	flag.DurationVar(&s.duration, "duration", time.Second, "how long to repeat a measurement, or to sample a slow peer")
	flag.Parse()

	chosen := split(*taskList)
	s.with = split(*rivalList)
	if err := errors.Join(checkNames("task", chosen, taskNames), checkNames("rival", s.with, rivals)); err != nil {
		return err
	}
	if flag.NArg() > 0 || s.threads < 1 || s.duration <= 0 {
		return errors.New("there are only flags, and -threads and -duration must be positive; see -h")
	}
	runtime.GOMAXPROCS(s.threads)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	s.dropMissing()

	measured, err := s.measure(ctx, s.plan(chosen, split(*graphList)))
	fmt.Print(report(measured))
	if err != nil || !*write {
		return err
	}
	return publish()
}

func split(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' })
}

func checkNames(kind string, names, known []string) error {
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("unknown %s %q: choose from %s", kind, name, strings.Join(known, ", "))
		}
	}
	return nil
}

// A job is the tasks of one graph, which is loaded once for them all.
type job struct {
	graph string
	tasks []task
}

func (s *suite) plan(chosen, graphs []string) (jobs []job) {
	for _, t := range tasks {
		if !slices.Contains(chosen, t.name) {
			continue
		}
		if len(graphs) > 0 {
			t.graphs = graphs
		}
		for _, name := range t.graphs {
			if len(graphs) == 0 && s.folder == "" && realGraphs[name] != "" {
				log.Printf("leaving out %s on %s: no -folder of real graphs", t.name, name)
				continue
			}
			k := slices.IndexFunc(jobs, func(j job) bool { return j.graph == name })
			if k < 0 {
				k, jobs = len(jobs), append(jobs, job{graph: name})
			}
			jobs[k].tasks = append(jobs[k].tasks, t)
		}
	}
	return jobs
}

// measure stores each row as it is finished, and returns the rows so far even
// with an error.
func (s *suite) measure(ctx context.Context, jobs []job) (results, error) {
	measured := results{}
	for _, j := range jobs {
		g, err := s.loadGraph(ctx, j.graph)
		if err != nil {
			return measured, err
		}
		for _, t := range j.tasks {
			debug.FreeOSMemory()
			log.Printf("%s on %s", t.name, g.name)
			r := g.describe()
			if err := t.run(s, ctx, g, r); err != nil {
				return measured, fmt.Errorf("%s on %s: %w", t.name, g.name, err)
			}
			measured.put(t.name, g.name, r)
			if err := store(t.name, g.name, r); err != nil {
				return measured, err
			}
		}
	}
	return measured, nil
}
