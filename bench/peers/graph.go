package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/graphio"
)

// realGraphs gives the file of each real graph in the suite.
var realGraphs = map[string]string{
	"NY":           "USA-road-d.NY.gr.gz",
	"luxembourg":   "road-luxembourg-osm.mtx",
	"delaunay_n17": "delaunay_n17.tar.gz",
	"wing":         "wing.graph",
	"astro-ph":     "astro-ph.graph",
	"Lederberg":    "Lederberg.tar.gz",
	"wiki-Vote":    "wiki-Vote.txt.gz",
	"rome99":       "rome99.gr",
	"NotreDame":    "web-NotreDame.tar.gz",
	"Slashdot":     "soc-Slashdot0902.txt.gz",
	"Enron":        "email-Enron.txt.gz",
	"douban":       "out.douban",
}

type graph struct {
	*matrix.Matrix
	name string
	path string // of the serialized form, once it is needed
	// simple is the graph without loops or direction, once it is needed.
	simple *graph
}

func (s *suite) loadGraph(ctx context.Context, name string) (*graph, error) {
	g := &graph{name: name}
	if gen.IsSpec(name) {
		m, err := gen.FromSpec(ctx, name, gen.Options{Seed: seed})
		if err != nil {
			return nil, err
		}
		g.Matrix = m
	} else {
		if file := realGraphs[name]; file != "" {
			name = filepath.Join(s.folder, file)
		}
		read, err := graphio.ReadFile(ctx, name, graphio.Options{})
		if err != nil {
			return nil, err
		}
		g.Matrix = read.Matrix
	}
	if g.Count() == 0 {
		return nil, fmt.Errorf("%s has no edges", g.name)
	}
	g.Transpose() // the peers are given it too, so it is nobody's preparation
	return g, nil
}

func (g *graph) describe() row {
	r := row{"vertices": {Value: float64(g.Rows())}, "arcs": {Value: float64(g.Count())}}
	if hostscan.Deep(hostscan.GraphOf(g.Matrix).BothWays()...) {
		r["deep"] = figure{Value: 1}
	} else {
		r["shallow"] = figure{Value: 1}
	}
	return r
}

// simplified returns g without loops or direction, for peers that take nothing else.
func (g *graph) simplified(ctx context.Context) (*graph, error) {
	if g.simple == nil {
		edges := matrix.Builder{Undirected: true}
		for i, j := range g.All() {
			if i < j || i > j && !g.Symmetric() {
				edges.Add(i, j)
			}
		}
		m, err := edges.Build(ctx, g.Rows(), g.Rows())
		if err != nil {
			return nil, err
		}
		g.simple = &graph{Matrix: m, name: g.name}
	}
	return g.simple, nil
}

// file returns the path of the graph in GAP's serialized format, which all the
// peers read. Files are named by their content, so a kept one is never stale.
func (g *graph) file() (string, error) {
	if g.path != "" {
		return g.path, nil
	}
	hash := xxh3.New()
	if err := g.serialize(hash); err != nil {
		return "", err
	}
	path := filepath.Join(workDir, fmt.Sprintf("%016x.sg", hash.Sum64()))
	if _, err := os.Stat(path); err != nil {
		file, err := os.CreateTemp(workDir, "partial")
		if err != nil {
			return "", err
		}
		defer os.Remove(file.Name())
		if err := errors.Join(g.serialize(file), file.Sync(), file.Close()); err != nil {
			return "", err
		}
		if err := os.Rename(file.Name(), path); err != nil {
			return "", err
		}
	}
	g.path = path
	return path, nil
}

func (g *graph) serialize(to io.Writer) error {
	parts, sides := []any{!g.Symmetric(), g.Count(), int64(g.Rows())}, []*matrix.Matrix{g.Matrix}
	if !g.Symmetric() {
		sides = append(sides, g.Transpose())
	}
	for _, side := range sides {
		offsets, indices := side.CSR()
		parts = append(parts, offsets, indices)
	}
	return writeParts(to, parts...)
}

// writeParts writes numbers and slices of them, little-endian.
func writeParts(to io.Writer, parts ...any) error {
	const chunk = 1 << 16 // binary.Write copies what it is given
	w := bufio.NewWriter(to)
	for _, part := range parts {
		if indices, large := part.([]uint32); large {
			for piece := range slices.Chunk(indices, chunk) {
				_ = binary.Write(w, binary.LittleEndian, piece) // w keeps the error
			}
		} else if err := binary.Write(w, binary.LittleEndian, part); err != nil {
			return err
		}
	}
	return w.Flush()
}

// writeScratch writes parts to a new file whose name ends in suffix. The caller removes it.
func writeScratch(suffix string, parts ...any) (string, error) {
	file, err := os.CreateTemp(workDir, "graph*"+suffix)
	if err != nil {
		return "", err
	}
	return file.Name(), errors.Join(writeParts(file, parts...), file.Close())
}
