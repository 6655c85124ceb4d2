package main

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix/graphio"
)

func (a *app) convertCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "convert GRAPH OUT",
		Short: "Write a graph in another format, or prepare it as .bbm",
		Long: `Write the format that OUT's ending names: .mtx, .el, .csv, .tsv or .graphml, each
also with .gz or .zst, or .bbm. An OUT of - writes Matrix Market to standard output.

A .bbm file opens fastest, and holds the order that --backend would choose or that
--reorder names. With --backend cuda or --reorder jaccard it holds the BVSS layout
too. Preparing one needs no GPU.

` + graphHelp,
		Example: `  boolblas convert kron:16 kron16.mtx.gz
  boolblas convert web.txt.gz web.bbm --backend cuda`,
		Args: named("GRAPH", "OUT"),
	}
	a.reader.register(c)
	return a.define(c, func(ctx context.Context, args []string) (err error) {
		path, out, format := args[0], args[1], graphio.MatrixMarket
		if out != standardStream {
			if format, err = graphio.FormatOf(out); err != nil {
				return usageError{err}
			}
			if err := checkConvertible(path, out, format); err != nil {
				return err
			}
		}
		g, err := a.readGraph(ctx, path)
		if err == nil && format == graphio.BBM {
			err = a.prepare(ctx, g)
		}
		if err != nil {
			return err
		}
		return a.writeGraph(ctx, g, out, format)
	})
}

// checkConvertible lets only a .bbm file replace itself: text may hold weights
// and comments, which would be lost.
func checkConvertible(path, out string, format graphio.Format) error {
	if format == graphio.BBM {
		return checkWritable(out)
	}
	return checkWritable(out, path)
}

// prepare gives g the order and the layout that its backend would compute.
func (a *app) prepare(ctx context.Context, g *graphio.Graph) (err error) {
	a.progress.begin("preparing")
	ordering, stored := a.common.reorder, *g
	if ordering == "auto" {
		stored.Order = nil // it may have been for another backend
	}
	if ordering == "auto" && a.common.backend != "cuda" {
		g.Order, err = cpu.New().Order(ctx, g.Matrix, backend.Hints{MaxMemory: memory.Budget(int64(a.common.maxMemory))})
	} else {
		g.Order, err = orderFor(ctx, &stored, ordering)
	}
	g.Slices = nil
	if err == nil && (a.common.backend == "cuda" || ordering == "jaccard") {
		g.Slices, err = a.layoutFor(ctx, &stored, g.Order)
	}
	return err
}

func (a *app) writeGraph(ctx context.Context, g *graphio.Graph, out string, format graphio.Format) (err error) {
	var notices []string
	if out == standardStream {
		notices, err = graphio.Write(ctx, os.Stdout, g, graphio.WriteOptions{Format: format})
	} else {
		a.progress.begin("writing")
		err = a.writing(ctx, out, func() (err error) {
			notices, err = graphio.WriteFile(ctx, out, g, graphio.WriteOptions{})
			return err
		})
	}
	if err != nil {
		return err
	}
	a.notices(notices)
	as := string(format)
	if format == graphio.BBM {
		as += ", with the ordering " + g.Order.Name()
	}
	a.notef("convert: wrote %s and %s as %s", vertices(g.Matrix.Rows()), count(g.Matrix.Count(), "arc", "arcs"), as)
	return nil
}
