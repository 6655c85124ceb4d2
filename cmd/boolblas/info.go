package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/matrix/reorder"
)

func (a *app) infoCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "info GRAPH",
		Short: "A graph's size and shape, and what reordering does to its layout",
		Long: `Print "property value": the graph's size, symmetry and class, and the figures of
its BVSS layout before and after reordering. The ordering is the one stored in a
.bbm file, or else the one that suits BVSS: jaccard for a scale-free graph and rcm
for any other. On a large graph that takes a while; --reorder none skips it.`,
		Example: `  boolblas info kron:14
  boolblas info web.txt.gz --reorder none --output-format json`,
	}
	return a.defineOnGraph(c, func(ctx context.Context, path string) error {
		a.reader.options.Slices = true
		g, err := a.readGraph(ctx, path)
		if err != nil {
			return err
		}
		a.progress.begin("reordering (--reorder none skips it)")
		order, err := orderFor(ctx, g, a.common.reorder)
		if err != nil {
			return err
		}
		a.progress.begin("measuring")
		layout, err := a.describeLayouts(ctx, g, order)
		if err != nil {
			return err
		}
		all := append(append(describeGraph(g), property{"ordering", order.Name()}), layout...)
		return a.writeRows(ctx, []string{"property", "value"}, len(all), func(r *table.Row, k int) {
			r.Text(all[k].name)
			r.Any(all[k].value)
		})
	})
}

type property struct {
	name  string
	value any
}

func describeGraph(g *graphio.Graph) []property {
	m, reverse := g.Matrix, g.Matrix.Transpose()
	var loops, isolated, maxOut, maxIn int
	for v := range uint32(m.Rows()) {
		out, in, loop := len(m.Row(v)), len(reverse.Row(v)), 0
		if m.Has(v, v) {
			loop = 1
		}
		if out == loop && in == loop {
			isolated++
		}
		loops, maxOut, maxIn = loops+loop, max(maxOut, out), max(maxIn, in)
	}
	class, format := "not-scale-free", string(g.Format)
	if reorder.ScaleFree(m) {
		class = "scale-free"
	}
	if format == "" {
		format = "generated"
	}
	return []property{
		{"vertices", m.Rows()}, {"arcs", m.Count()}, {"self_loops", loops}, {"symmetric", m.Symmetric()},
		{"isolated_vertices", isolated}, {"max_out_degree", maxOut}, {"max_in_degree", maxIn},
		{"format", format}, {"class", class},
	}
}

// describeLayouts pairs each figure before reordering with the one after.
func (a *app) describeLayouts(ctx context.Context, g *graphio.Graph, order *matrix.Order) ([]property, error) {
	before, err := a.describeLayout(ctx, g, nil)
	after := before
	if err == nil && order != nil {
		after, err = a.describeLayout(ctx, g, order)
	}
	if err != nil {
		return nil, err
	}
	var pairs []property
	for k, p := range before {
		pairs = append(pairs, property{p.name + "_before", p.value}, property{p.name + "_after", after[k].value})
	}
	return pairs, nil
}

func (a *app) describeLayout(ctx context.Context, g *graphio.Graph, order *matrix.Order) ([]property, error) {
	layout, err := a.layoutFor(ctx, g, order)
	if err != nil {
		return nil, err
	}
	return []property{
		{"compression_ratio", layout.CompressionRatio()}, {"update_divergence", layout.UpdateDivergence()},
		{"slices", layout.Slices()}, {"virtual_slice_sets", len(layout.Arrays().VirtualToReal)}, {"bvss_bytes", layout.Bytes()},
	}, nil
}

// layoutFor builds the BVSS layout under order, unless g came with it.
func (a *app) layoutFor(ctx context.Context, g *graphio.Graph, order *matrix.Order) (*bvss.Matrix, error) {
	if g.Slices != nil && g.Slices.Order() == order {
		return g.Slices, nil
	}
	return bvss.Build(ctx, g.Matrix, order, bvss.Options{MaxMemory: int64(a.common.maxMemory)})
}
