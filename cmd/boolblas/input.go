package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"golang.org/x/term"
	"golang.org/x/text/unicode/norm"

	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/matrix/graphio/parquet"
	"github.com/boolblas/boolblas/matrix/graphio/xlsx"
)

// standardStream stands for standard input or output where a file is expected.
const standardStream = "-"

var formats = stringsOf(
	graphio.MatrixMarket, graphio.EdgeList, graphio.CSV, graphio.TSV, graphio.METIS, graphio.DIMACS, graphio.Graphalytics, graphio.BBM,
	graphio.AdjacencyMatrix, graphio.AdjacencyList, graphio.SIF, graphio.LGL, graphio.DL, graphio.Pajek,
	graphio.GraphML, graphio.GEXF, graphio.GML, graphio.DOT, graphio.JSON, graphio.NPZ, graphio.Parquet, graphio.XLSX,
)

func stringsOf(formats ...graphio.Format) (names []string) {
	for _, format := range formats {
		names = append(names, string(format))
	}
	return names
}

// readerFlags settle what a file leaves open.
type readerFlags struct {
	options graphio.Options
	seed    uint64
}

func (f *readerFlags) register(c *cobra.Command) {
	flags, o := c.Flags(), &f.options
	flags.SortFlags = false
	flags.StringVar((*string)(&o.Header), "header", "", "whether a list's first row is a header: `yes|no` (default: guessed)")
	flags.StringVar(&o.SourceColumn, "source-column", "", "the `COLUMN` where edges start, by name or number from 1")
	flags.StringVar(&o.TargetColumn, "target-column", "", "the `COLUMN` where edges end")
	flags.StringVar(&o.Separator, "separator", "", "what parts a list's columns: a `CHARACTER`, tab or space")
	flags.StringVar(&o.Encoding, "encoding", "", "the text's `ENCODING`, such as shift_jis")
	flags.StringVar(&o.Member, "member", "", "the `FILE` to read inside a tar or zip archive, or the sheet of a workbook")
	flags.BoolVar(&o.DropZeros, "drop-zeros", false, "leave out the entries or rows whose value is zero")
	flags.Uint64Var(&f.seed, "graph-seed", 0, "the `SEED` of a generated graph")
	complete(c, "header", []string{string(graphio.HeaderPresent), string(graphio.HeaderAbsent)})
}

// optionOrQuote matches a field of graphio.Options, with any value that a
// message suggests; or a quotation from a file, which must stay as it is.
var optionOrQuote = regexp.MustCompile(`\bOptions\.[A-Z][A-Za-z]*=?|"(?:\\.|[^"\\])*"`)

// withFlags turns "Options.DropZeros" in a reader's message into "--drop-zeros",
// and "Options.Header=yes" into "--header yes".
func withFlags(message string) string {
	return optionOrQuote.ReplaceAllStringFunc(message, func(match string) string {
		field, isOption := strings.CutPrefix(match, "Options.")
		if !isOption {
			return match
		}
		flag := []rune("-")
		for _, r := range strings.ReplaceAll(field, "=", " ") {
			if unicode.IsUpper(r) {
				flag = append(flag, '-')
			}
			flag = append(flag, unicode.ToLower(r))
		}
		return string(flag)
	})
}

// flagError is a reader's error in the command's words.
type flagError struct{ error }

// Error leaves the budget to the command, which knows where it came from.
func (e flagError) Error() string {
	return withFlags(strings.TrimSuffix(e.error.Error(), " (Options.MaxMemory)"))
}

func (e flagError) Unwrap() error { return e.error }

// readGraph reads or generates a graph, and passes on the reader's notices.
func (a *app) readGraph(ctx context.Context, path string) (*graphio.Graph, error) {
	g, err := a.obtainGraph(ctx, path)
	a.progress.stop()
	if err != nil {
		return nil, blameFlags(flagError{err})
	}
	a.notices(g.Notices)
	return g, nil
}

func (a *app) notices(sentences []string) {
	for _, sentence := range sentences {
		a.notef("notice: %s", withFlags(sentence))
	}
}

func (a *app) obtainGraph(ctx context.Context, path string) (*graphio.Graph, error) {
	o := a.reader.options
	o.Format, o.Undirected, o.MaxMemory = graphio.Format(a.common.format), a.common.undirected, int64(a.common.maxMemory)
	o.Extensions = []graphio.Extension{parquet.Extension(), xlsx.Extension()}
	switch {
	case gen.IsSpec(path):
		a.progress.begin("generating " + path)
		m, err := gen.FromSpec(ctx, path, gen.Options{Seed: a.reader.seed, MaxMemory: o.MaxMemory})
		if err != nil {
			return nil, err
		}
		return &graphio.Graph{Matrix: m, Names: graphio.Numbered(0, m.Rows())}, nil
	case path != standardStream:
		a.progress.begin("reading")
		return graphio.ReadFile(ctx, path, o)
	case term.IsTerminal(int(os.Stdin.Fd())):
		a.notef("reading a graph from the terminal; end it with Ctrl-D")
	default:
		a.progress.begin("reading")
	}
	return graphio.Read(ctx, os.Stdin, "standard input", o)
}

// spellings returns a name, and the others that a file may have given to the
// same thing: 7 for 7e+00, 7.0 for 7, and the other Unicode forms of a word.
func spellings(name string) []string {
	const exact = 1 << 53 // a float holds each whole number below it
	value, err := strconv.ParseFloat(name, 64)
	switch {
	case err != nil || value < 0 || value >= exact || value != math.Trunc(value):
		return []string{name, norm.NFC.String(name), norm.NFD.String(name)}
	case strings.Contains(name, "e+"):
		return []string{name, strconv.FormatFloat(value, 'f', 0, 64)}
	}
	return []string{name, name + ".0"}
}

// findVertex returns the vertex with a name, or says what the names are like.
func findVertex(names *graphio.Names, name string) (uint32, error) {
	for _, spelling := range spellings(name) {
		if v, ok := names.Index(spelling); ok {
			return v, nil
		}
	}
	hint := "it has none at all"
	if n := names.Len(); n > 0 && names.Numeric() {
		hint = fmt.Sprintf("its %s are numbered between %s and %s", vertices(n), names.Name(0), names.Name(uint32(n-1)))
	} else if n > 0 {
		hint = fmt.Sprintf("its vertices have names such as %.40q", names.Name(0))
	}
	if first, _, list := strings.Cut(name, ","); list {
		if _, ok := names.Index(first); ok {
			hint = "name one vertex at a time"
		}
	}
	return 0, fmt.Errorf("the graph has no vertex %.200q: %s", name, hint)
}

func findSources(names *graphio.Names, wanted []string) ([]uint32, error) {
	sources := make([]uint32, len(wanted))
	for k, name := range wanted {
		var err error
		if sources[k], err = findVertex(names, name); err != nil {
			return nil, fmt.Errorf("--source: %w", err)
		}
	}
	return sources, nil
}
