package main

import (
	"context"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/examples/internal/twin"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

var pair = twin.Pair[[]uint32]{
	Ours: func(ctx context.Context, a *semiring.Matrix) func(twin.Query) ([]uint32, error) {
		labels := make([]uint32, a.Rows().Len())
		return func(twin.Query) ([]uint32, error) { return labels, components(ctx, a, labels) }
	},
	Plain: func(m *matrix.Matrix) func(twin.Query) []uint32 {
		n := m.Rows()
		p := plain{out: m, in: m.Transpose(), label: make([]uint32, n), colour: make([]uint32, n), isLive: make([]bool, n), queued: make([]bool, n)}
		return p.components
	},
}

type plain struct {
	out, in           *matrix.Matrix
	label, colour     []uint32
	isLive, queued    []bool
	live, queue, next []uint32
}

func (p *plain) components(twin.Query) []uint32 {
	for v := range uint32(len(p.label)) {
		p.label[v], p.isLive[v] = v, true
		p.live = append(p.live, v)
	}
	p.trim()
	if len(p.live) > 0 {
		p.paint(p.live[:1])
		p.collect(p.live[:1])
	}
	for len(p.live) > 0 {
		p.trim()
		p.paint(p.live)
		p.collect(p.live)
	}
	return p.label
}

func (p *plain) trim() {
	isLive := func(v uint32) bool { return p.isLive[v] }
	p.live = slices.DeleteFunc(p.live, func(v uint32) bool {
		p.isLive[v] = slices.ContainsFunc(p.in.Row(v), isLive) && slices.ContainsFunc(p.out.Row(v), isLive)
		p.colour[v] = v
		return !p.isLive[v]
	})
}

// paint spreads the colours of some vertices. From the lowest alone, it is a search.
func (p *plain) paint(from []uint32) {
	p.queue = append(p.queue[:0], from...)
	queue, next := p.queue, p.next
	for len(queue) > 0 {
		next = next[:0]
		for _, v := range queue {
			p.queued[v] = false
			for _, w := range p.out.Row(v) {
				if p.colour[v] < p.colour[w] && p.isLive[w] {
					p.colour[w] = p.colour[v]
					if !p.queued[w] {
						p.queued[w] = true
						next = append(next, w)
					}
				}
			}
		}
		queue, next = next, queue
	}
	p.queue, p.next = queue, next
}

func (p *plain) collect(roots []uint32) {
	queue := p.queue[:0]
	for _, v := range roots {
		if p.colour[v] == v {
			p.isLive[v] = false
			queue = append(queue, v)
		}
	}
	for head := 0; head < len(queue); head++ {
		v := queue[head]
		p.label[v] = p.colour[v]
		for _, w := range p.in.Row(v) {
			if p.isLive[w] && p.colour[w] == p.colour[v] {
				p.isLive[w] = false
				queue = append(queue, w)
			}
		}
	}
	p.queue = queue
	p.live = slices.DeleteFunc(p.live, func(v uint32) bool { return !p.isLive[v] })
}

func TestTwin(t *testing.T) { pair.Test(t) }

func BenchmarkTwin(b *testing.B) { pair.Benchmark(b) }
