package graphio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// endless reads what next gives, for ever.
type endless struct {
	next func() string
	rest string
}

func (e *endless) Read(p []byte) (int, error) {
	if e.rest == "" {
		e.rest = e.next()
	}
	n := copy(p, e.rest)
	e.rest = e.rest[n:]
	return n, nil
}

func repeating(head, text string) io.Reader {
	text = strings.Repeat(text, 1000)
	return &endless{func() string { return text }, head}
}

func counting(pattern string) io.Reader {
	k := 0
	return &endless{next: func() string { k++; return fmt.Sprintf(pattern, 2*k, 2*k+1) }}
}

func TestRefusalsAllocateLittle(t *testing.T) {
	const gigabytes2, megabyte = 2 << 30, 1 << 20
	for name, c := range map[string]struct {
		r      io.Reader
		budget int64
		want   string
	}{
		"vertices.mtx":   {stream(pattern + "2000000000 2000000000 1\n1 1\n"), gigabytes2, ":2: not enough memory"},
		"entries.mtx":    {stream(pattern + "9 9 18446744073709551615\n1 1\n"), gigabytes2, ":2: not enough memory"},
		"ids.mtx":        {stream(pattern + "3000000000 3000000000 1\n1 1\n"), 1 << 50, "the limit is 2147483647"},
		"paper.mtx":      {stream(pattern + "226000000 226000000 4200000000\n1 1\n"), 1 << 40, "4200000000 entries declared, 1 found"},
		"array.mtx":      {stream(dense + "real general\n100000000 100000000\n1\n"), gigabytes2, "ends early"},
		"arcs.gr":        {stream("p sp 9 4000000000\n"), gigabytes2, ":1: not enough memory"},
		"edges.graph":    {stream("9 9223372036854775808\n"), gigabytes2, ":1: not enough memory"},
		"size.txt":       {stream("2000000000 100\n" + rows("%d %d\n", 0, 100)), gigabytes2, "not enough memory"},
		"stream.bbm":     {stream(claiming(1 << 40)), gigabytes2, "not enough memory"},
		"file.bbm":       {strings.NewReader(claiming(1 << 30)), gigabytes2, "cut off"},
		"window.zst":     {stream("\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00x"), gigabytes2, "not enough memory"},
		"window.xz":      {stream(compressed(".xz", "")[:12] + "\x02\x00\x21\x01\x28\x00\x00\x00"), gigabytes2, "not enough memory"},
		"line.txt":       {repeating("", "7"), gigabytes2, ":1: the line is longer than 4.0 MiB"},
		"line.mtx":       {repeating(pattern+"9 9 2\n1 1\n", " "), gigabytes2, ":4: the line is longer"},
		"line.graph":     {repeating("9 9\n", "1 "), gigabytes2, ":2: the line is longer"},
		"quote.csv":      {repeating("a,b\nb,\"", "c\n"), gigabytes2, ":2: a quote is not closed"},
		"edges.txt":      {repeating("", "1 2\n"), megabyte, "Options.MaxMemory"},
		"long ids.txt":   {counting("9%012d 9%012d\n"), megabyte, "Options.MaxMemory"},
		"names.txt":      {counting("%0999dx %0999dx\n"), megabyte, "Options.MaxMemory"},
		"deep.graphml":   {repeating("<graphml><graph>", "<node id='a'><graph>"), gigabytes2, "nested more than 1000 deep"},
		"deep.gexf":      {repeating("<gexf>", "<a>"), gigabytes2, "nested more than 1000 deep"},
		"deep.gml":       {repeating("graph [", " a ["), gigabytes2, "nested more than 1000 deep"},
		"deep.dot":       {repeating("graph {", "{"), gigabytes2, "nested more than 1000 deep"},
		"deep.json":      {repeating(`{"a":`, "["), gigabytes2, "nested more than 1000 deep"},
		"deep node.json": {repeating(`{"nodes":[`, "["), gigabytes2, "exceeded max depth"},
		"laughs.graphml": {stream(`<!DOCTYPE graphml [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>`), gigabytes2, "declares XML entities"},
		"text.graphml":   {repeating("<graphml>", " "), 64 * megabyte, "longer than 4.0 MiB"},
		"string.gml":     {repeating(`graph [ a "`, "x"), 64 * megabyte, "longer than 4.0 MiB"},
		"string.json":    {repeating(`{"a":"`, "x"), 64 * megabyte, "too long"},
		"edges.graphml":  {repeating("<graphml><graph>", "<edge source='a' target='b'/>"), megabyte, "Options.MaxMemory"},
		"nodes.dot":      {io.MultiReader(stream("graph {"), counting("%0999d; %0999d;")), megabyte, "Options.MaxMemory"},
		"product.dot":    {stream("graph { {" + rows("a%d b%d ", 0, 50_000) + "} -- {" + rows("c%d d%d ", 0, 50_000) + "} }"), gigabytes2, "not enough memory"},
		"repeats.dot":    {repeating("graph { subgraph s {"+strings.Repeat("a ", 100_000)+"}", "subgraph s {} -- b "), gigabytes2, "too many edges"},
		"vertices.net":   {stream("*Vertices 2000000000\n"), gigabytes2, ":1: not enough memory"},
		"vertices.dl":    {stream("DL n=2000000000\n"), gigabytes2, ":1: not enough memory"},
		"inflating.zip":  {strings.NewReader(zipOf("g.el", strings.Repeat("\n", 4*megabyte))), megabyte, "not enough memory: \"g.el\", which inflates"},
		"inflating.npz":  {strings.NewReader(zipOf("data.npy", strings.Repeat("\x00", 4*megabyte))), megabyte, "not enough memory: \"data.npy\", which inflates"},
		"endless.zip":    {repeating("PK\x03\x04", "x"), megabyte, "Options.MaxMemory"},
		"repeats.graph":  {repeating("2000000 9\n", "1 1 1 1 1 1 1 1\n"), 20 * megabyte, "Options.MaxMemory"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Read(t.Context(), c.r, name, Options{MaxMemory: c.budget})
		runtime.ReadMemStats(&after)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(c.want, "emory") != errors.Is(err, matrix.ErrMemory) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 128*megabyte {
			t.Errorf("%s: allocated %d bytes", name, allocated)
		}
	}
}

func TestHubLongerThanALine(t *testing.T) {
	const leaves = 700_000
	var hub strings.Builder
	for v := range leaves {
		fmt.Fprint(&hub, v+2, " ")
	}
	text := fmt.Sprintf("%d %d\n%s\n%s", leaves+1, leaves, &hub, strings.Repeat("1\n", leaves))
	if g := must(Read(t.Context(), stream(text), "g.graph", Options{})); hub.Len() <= lines.MaxLineBytes || len(g.Matrix.Row(0)) != leaves {
		t.Errorf("a line of %d bytes gave a %v", hub.Len(), g.Matrix)
	}
}

func TestReadStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	blocks, block := 0, strings.Repeat("1 2\n", 1<<14)
	r := &endless{next: func() string {
		blocks++
		if blocks == 20 {
			cancel()
		}
		return block
	}}
	if _, err := Read(ctx, r, "g", Options{}); !errors.Is(err, context.Canceled) || blocks != 20 {
		t.Errorf("got %v after %d blocks", err, blocks)
	}
}

func TestWrongOptionsAndPaths(t *testing.T) {
	for _, o := range []Options{
		{Format: "gxl"}, {Header: "maybe"}, {Separator: "ab"}, {Separator: "1"}, {Encoding: "klingon"},
		{SourceColumn: "a"}, columnsAt("a", "a"), {MaxMemory: -1},
	} {
		if _, err := Read(t.Context(), stream(smallText), "g", o); !errors.Is(err, matrix.ErrArgument) {
			t.Errorf("%+v: %v", o, err)
		}
	}
	for _, path := range []string{"missing.mtx", "missing.e"} {
		if _, err := ReadFile(t.Context(), path, Options{}); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s: %v", path, err)
		}
	}
	if _, err := ReadFile(t.Context(), "testdata", Options{}); err == nil || !strings.Contains(err.Error(), "testdata") {
		t.Errorf("a folder: %v", err)
	}
}
