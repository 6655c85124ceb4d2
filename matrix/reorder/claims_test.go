package reorder_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/reorder"
	"github.com/boolblas/boolblas/tests/testgraph"
)

var (
	meshes  = []string{"USA-road-d.NY.gr.gz", "delaunay_n17.tar.gz"}
	webs    = []string{"web-NotreDame.tar.gz", "soc-Slashdot0902.txt.gz"}
	windows = []int{1 << 8, 1 << 12, 1 << 16}
)

func unordered(context.Context, *matrix.Matrix) (*matrix.Order, error) { return nil, nil }

func layOut(ctx context.Context, m *matrix.Matrix, order ordering) *bvss.Matrix {
	return must(bvss.Build(ctx, m, must(order(ctx, m)), bvss.Options{}))
}

func TestRCMCutsUpdateDivergenceTenfold(t *testing.T) {
	for _, name := range meshes {
		m := shuffle(t.Context(), testgraph.Matrix(t, name))
		before, after := layOut(t.Context(), m, unordered).UpdateDivergence(), layOut(t.Context(), m, reorder.Auto).UpdateDivergence()
		if after > before/10 || reorder.ScaleFree(m) {
			t.Errorf("%s: from %.0f to %.0f; scale-free: %t", name, before, after, reorder.ScaleFree(m))
		}
	}
}

func TestJaccardCompressesMoreAsTheWindowGrows(t *testing.T) {
	for _, name := range webs {
		m := testgraph.Matrix(t, name)
		if !reorder.ScaleFree(m) {
			t.Errorf("%s is not scale-free", name)
		}
		last := layOut(t.Context(), m, unordered).CompressionRatio()
		for _, window := range windows {
			ratio := layOut(t.Context(), m, jaccard(window)).CompressionRatio()
			if ratio <= last {
				t.Errorf("%s: window %d takes the ratio from %.3f to %.3f", name, window, last, ratio)
			}
			last = ratio
		}
	}
}

func benchmarkOrder(b *testing.B, name string, m *matrix.Matrix, order ordering) {
	b.Run(name, func(b *testing.B) {
		m.Transpose()
		var result *matrix.Order
		for b.Loop() {
			result = must(order(b.Context(), m))
		}
		layout := must(bvss.Build(b.Context(), m, result, bvss.Options{}))
		b.ReportMetric(layout.CompressionRatio(), "compression")
		b.ReportMetric(layout.UpdateDivergence(), "divergence")
		b.ReportMetric(float64(layout.Bytes())/float64(m.Count()), "B/arc")
	})
}

func BenchmarkLocality(b *testing.B) {
	for _, name := range append(meshes, "rgg:20") {
		b.Run(name, func(b *testing.B) {
			m := testgraph.Matrix(b, name)
			shuffled := shuffle(b.Context(), m)
			benchmarkOrder(b, "none", m, unordered)
			benchmarkOrder(b, "shuffled", shuffled, unordered)
			benchmarkOrder(b, "shuffled+rcm", shuffled, reorder.RCM)
		})
	}
}

func BenchmarkCompression(b *testing.B) {
	for _, name := range append(webs, "kron:20") {
		b.Run(name, func(b *testing.B) {
			m := testgraph.Matrix(b, name)
			benchmarkOrder(b, "none", m, unordered)
			benchmarkOrder(b, "degree", m, reorder.Degree)
			for _, window := range windows {
				benchmarkOrder(b, fmt.Sprint("jaccard-", window), m, jaccard(window))
			}
		})
	}
}
