package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/zeebo/xxh3"
)

const fuzzBudget = 8 << 20

// readFuzzed checks that data gives an Error, or a graph that survives .bbm.
func readFuzzed(t *testing.T, data []byte, name string, o Options, unscanned bool) string {
	o.MaxMemory = fuzzBudget
	s := must(o.source(t.Context(), name))
	s.Unscanned = unscanned
	g, err := export(dispatcher{}.read(s, bytes.NewReader(data)))
	if fault := new(Error); errors.As(err, &fault) {
		return "error: " + err.Error()
	} else if err != nil {
		t.Fatalf("an error without its file: %v", err)
	}
	file := written(t.Context(), g, BBM)
	back := must(Read(t.Context(), stream(file), "g", Options{Slices: true}))
	if !back.Matrix.Equal(g.Matrix) {
		t.Fatal("the matrix changed in a .bbm file")
	}
	for i := range uint32(min(g.Names.Len(), 100)) {
		if at, ok := g.Names.Index(back.Names.Name(i)); !ok || at != i {
			t.Fatalf("vertex %d is named %q, which gives %d, %v", i, back.Names.Name(i), at, ok)
		}
	}
	return fmt.Sprintf("%v %x %q", g.Matrix, xxh3.HashString(file), g.Notices)
}

// fuzzText also requires the scanners to agree with the full parser.
func fuzzText(f *testing.F, format Format, seeds ...[]readCase) {
	for k, c := range slices.Concat(seeds...) {
		if len(c.text) < 1000 {
			f.Add([]byte(c.text), byte(0))
			f.Add([]byte(c.text), byte(k))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, flags byte) {
		o := Options{Format: format, Undirected: flags&1 != 0, DropZeros: flags&2 != 0}
		o.Header = []Header{"", "", HeaderPresent, HeaderAbsent}[flags>>2&3]
		o.SourceColumn, o.TargetColumn = []string{"", "", "3", "from"}[flags>>4&3], []string{"", "", "1", "to"}[flags>>4&3]
		o.Separator = []string{"", "", "tab", ","}[flags>>6]
		if fast, full := readFuzzed(t, data, "g", o, false), readFuzzed(t, data, "g", o, true); fast != full {
			t.Fatalf("scanned: %s\nline by line: %s", fast, full)
		}
	})
}

func FuzzMatrixMarket(f *testing.F)  { fuzzText(f, MatrixMarket, matrixMarketCases) }
func FuzzDIMACS(f *testing.F)        { fuzzText(f, DIMACS, dimacsCases) }
func FuzzMETIS(f *testing.F)         { fuzzText(f, METIS, metisCases) }
func FuzzList(f *testing.F)          { fuzzText(f, EdgeList, edgeListCases, tableCases, columnCases) }
func FuzzMatrix(f *testing.F)        { fuzzText(f, AdjacencyMatrix, denseCases) }
func FuzzAdjacencyList(f *testing.F) { fuzzText(f, AdjacencyList, adjacencyCases) }
func FuzzSIF(f *testing.F)           { fuzzText(f, SIF, adjacencyCases) }
func FuzzLGL(f *testing.F)           { fuzzText(f, LGL, adjacencyCases) }
func FuzzDL(f *testing.F)            { fuzzText(f, DL, dlCases) }
func FuzzPajek(f *testing.F)         { fuzzText(f, Pajek, pajekCases) }
func FuzzGraphML(f *testing.F)       { fuzzText(f, GraphML, graphMLCases) }
func FuzzGEXF(f *testing.F)          { fuzzText(f, GEXF, gexfCases) }
func FuzzGML(f *testing.F)           { fuzzText(f, GML, gmlCases) }
func FuzzDOT(f *testing.F)           { fuzzText(f, DOT, dotCases) }
func FuzzJSON(f *testing.F)          { fuzzText(f, JSON, jsonCases) }

// FuzzNPZ packs the arrays itself, so that changes get past the checksums.
func FuzzNPZ(f *testing.F) {
	for _, c := range npzCases {
		f.Add(c.arrays[0], c.arrays[1], c.arrays[2], c.arrays[3], c.arrays[4])
	}
	f.Fuzz(func(t *testing.T, form, shape, first, second, data string) {
		readFuzzed(t, []byte(npzOf([5]string{form, shape, first, second, data})), "g.npz", Options{}, false)
	})
}

func FuzzRecognise(f *testing.F) {
	var packed []readCase
	for _, data := range packings() {
		packed = append(packed, readCase{text: data})
	}
	fuzzText(f, "", packed, foreignCases, matrixMarketCases[:4], dimacsCases, metisCases, edgeListCases[:4], columnCases, denseCases, adjacencyCases)
}

func FuzzGraphalytics(f *testing.F) {
	f.Add("1 2 0.5\n2 9000000000 1\n", "1\n2\n3\n9000000000\n", "graph.g.directed = false\ngraph.g.meta.edges = 2\n")
	f.Add("1 2\n", "1\n", "")
	f.Fuzz(func(t *testing.T, edges, vertices, properties string) {
		first := readFuzzed(t, []byte(tarOf("g.e", edges, "g.v", vertices, "g.properties", properties)), "g.tar", Options{}, false)
		last := readFuzzed(t, []byte(tarOf("g.v", vertices, "g.e", edges, "g.properties", properties)), "g.tar", Options{}, false)
		if first != last {
			t.Fatalf("the order of members matters:\n%s\n%s", first, last)
		}
	})
}

// The sizes in a .bbm file's table of sections.
const headerBytes, entryBytes = 16, 32

// FuzzBBM mends the checksums, so that changes reach the checks behind them.
func FuzzBBM(f *testing.F) {
	for path := range version1 {
		f.Add(must(os.ReadFile(path)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		data = slices.Clone(data)
		if len(data) >= headerBytes {
			mendChecksums(data, headerBytes+entryBytes*uint64(le.Uint32(data[12:])))
		}
		readFuzzed(t, data, "g.bbm", Options{Slices: true}, false)
	})
}

func mendChecksums(file []byte, tableEnd uint64) {
	size, at := uint64(len(file)), tableEnd+8
	if at > size {
		return
	}
	for entry := range slices.Chunk(file[headerBytes:tableEnd], entryBytes) {
		if length := le.Uint64(entry[16:]); length > 0 && length <= size && at+length <= size {
			le.PutUint64(entry[24:], xxh3.Hash(le.AppendUint64(nil, xxh3.Hash(file[at:at+length]))))
			at += length + -length%8
		}
	}
	le.PutUint64(file[tableEnd:], xxh3.Hash(file[:tableEnd]))
}
