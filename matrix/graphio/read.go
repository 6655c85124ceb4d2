// Package graphio reads and writes graph files.
package graphio

import (
	"archive/tar"
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/matrix"
)

// ReadFile reads the graph in the file at path.
func ReadFile(ctx context.Context, path string, o Options) (*Graph, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(ctx, f, path, o)
}

// Read reads a graph from r. The name helps to recognise the format.
func Read(ctx context.Context, r io.Reader, name string, o Options) (*Graph, error) {
	b := bufio.NewReader(r)
	if magic, _ := b.Peek(2); string(magic) == "\x1f\x8b" {
		z, err := gzip.NewReader(b)
		if err != nil {
			return nil, err
		}
		return Read(ctx, z, strings.TrimSuffix(name, ".gz"), o)
	}
	if stem, ok := strings.CutSuffix(filepath.Base(name), ".tar"); ok {
		for t := tar.NewReader(b); ; {
			h, err := t.Next()
			if err != nil {
				return nil, fmt.Errorf("%s: no member named %s: %w", name, stem, err)
			}
			if strings.HasPrefix(filepath.Base(h.Name), stem+".") {
				return Read(ctx, t, h.Name, o)
			}
		}
	}
	text, err := io.ReadAll(b)
	if err != nil {
		return nil, err
	}
	g := &Graph{Format: o.Format}
	if g.Format == "" {
		g.Format = map[string]Format{".mtx": MatrixMarket, ".gr": DIMACS, ".graph": METIS}[filepath.Ext(name)]
	}
	if g.Format == "" {
		g.Format = EdgeList
	}
	builder := matrix.Builder{Undirected: o.Undirected, MaxMemory: o.MaxMemory}
	var ends, row []uint64
	var vertex uint64
	number := 0
	for line := range bytes.Lines(text) {
		if number++; line[0] == '%' || line[0] == '#' || line[0] == 'c' {
			builder.Undirected = builder.Undirected || number == 1 && bytes.Contains(line, []byte(" sym"))
			continue
		}
		row = row[:0]
		for field := range bytes.FieldsSeq(line) {
			if id, ok := wholeNumber(field); ok {
				row = append(row, id)
			}
		}
		switch {
		case g.Format == METIS && g.Names != nil:
			vertex++
			for _, id := range row {
				ends = append(ends, vertex, id)
			}
		case len(bytes.TrimSpace(line)) == 0:
		case len(row) < 2:
			return nil, fmt.Errorf("%s:%d: two numbers expected", name, number)
		case g.Format != EdgeList && g.Names == nil:
			g.Names = Numbered(1, int(row[0]))
		default:
			ends = append(ends, row[:2]...)
		}
	}
	index := func(id uint64) uint32 { return uint32(id - 1) }
	if g.Names == nil {
		if len(ends) > 200 && ends[1] == uint64(len(ends)/2-1) && slices.Max(ends[2:]) <= ends[0] {
			ends, g.Notices = ends[2:], []string{name + ": took the first line for a size line"}
		}
		ids := slices.Clone(ends)
		slices.Sort(ids)
		ids = slices.Clone(slices.Compact(ids))
		g.Names = numberNames(ids)
		index = func(id uint64) uint32 { i, _ := slices.BinarySearch(ids, id); return uint32(i) }
	}
	for p := 0; p < len(ends); p += 2 {
		builder.Add(index(ends[p]), index(ends[p+1]))
	}
	if g.Matrix, err = builder.Build(ctx, g.Names.Len(), g.Names.Len()); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return g, nil
}
