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

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/matrix/reorder"
)

// realGraphs gives the file of each real graph in the suite.
var realGraphs = map[string]string{
	"NY":           "USA-road-d.NY.gr.gz",
	"luxembourg":   "road-luxembourg-osm.mtx",
	"delaunay_n17": "delaunay_n17.tar.gz",
	"NotreDame":    "web-NotreDame.tar.gz",
	"Slashdot":     "soc-Slashdot0902.txt.gz",
	"Enron":        "email-Enron.txt.gz",
	"douban":       "out.douban",
}

type graph struct {
	*matrix.Matrix
	name string
	path string // of the serialized form, once it is needed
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
	if reorder.ScaleFree(g.Matrix) {
		r["scale-free"] = figure{Value: 1}
	}
	return r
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
	const chunk = 1 << 16
	parts, sides := []any{!g.Symmetric(), g.Count(), int64(g.Rows())}, []*matrix.Matrix{g.Matrix}
	if !g.Symmetric() {
		sides = append(sides, g.Transpose())
	}
	for _, side := range sides {
		offsets, indices := side.CSR()
		parts = append(parts, offsets)
		for part := range slices.Chunk(indices, chunk) {
			parts = append(parts, part)
		}
	}
	w := bufio.NewWriter(to)
	for _, part := range parts {
		if err := binary.Write(w, binary.LittleEndian, part); err != nil {
			return err
		}
	}
	return w.Flush()
}
