package backendtest_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/matrix"
)

// faults lists, for each part of the suite, mistakes that it must find.
var faults = map[string][]string{
	"known":   {"accumulate is ignored"},
	"storage": {"Entries overwrites", "Has reads lane 0", "Insert changes its argument"},
	"vector": {
		"replace is ignored", "GF(2) pulls with or", "the output is cleared before it is read as the mask",
		"counts ignore the complement", "the input is cleared", "the matrix is changed", "a panic at length 511",
		"square matrices are not transposed", "and-not takes its operands backwards",
	},
	"batch":      {"wide batches lose their mask", "the last lane of the values is the first"},
	"loop":       {"replace is ignored"},
	"search":     {"levels wrap at 8 bits", "the target is ignored", "a source has no parent", "blocked is ignored", "the depth is one too many", "the trace starts late"},
	"each":       {"sums are overwritten", "progress stops short", "blocked is ignored", "the depth is one too many", "levels come in another order"},
	"matrix":     {"square matrices are not transposed"},
	"subvector":  {"element-wise masks are ignored"},
	"large":      {"large searches lose a vertex"},
	"cancel":     {"Multiply ignores the context", "the context is ignored", "a callback's error is dropped", "cancelling breaks the matrix"},
	"concurrent": {"blocked is ignored"},
}

func TestFaultsAreFound(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the suite for each fault")
	}
	for part, list := range faults {
		for _, fault := range list {
			err := backendtest.Check(t.Context(), &faulty{fault: fault}, backendtest.Options{Only: []string{part}})
			if err == nil || !strings.Contains(err.Error(), "fails case "+part+"/") {
				t.Errorf("part %s did not find that %s: %v", part, fault, err)
			}
		}
	}
}

func TestNoFaultIsNotFound(t *testing.T) {
	if err := backendtest.Check(t.Context(), &faulty{}, backendtest.Options{Effort: 0.1}); err != nil {
		t.Fatal(err)
	}
}

// faulty is the CPU backend with one mistake.
type faulty struct{ fault string }

var sound = cpu.New()

func (*faulty) Name() string { return "faulty" }

func (b *faulty) Load(ctx context.Context, m *matrix.Matrix, layout backend.Layout) (backend.Matrix, error) {
	inner, err := sound.Load(ctx, m, layout)
	return &faultyMatrix{Matrix: inner, fault: b.fault, host: m}, err
}

func (b *faulty) NewVector(s backend.Space, width int) (backend.Vector, error) {
	inner, err := sound.NewVector(s, width)
	return &faultyVector{inner, b.fault, width}, err
}

func (b *faulty) NewValues(s backend.Space, width int, fill uint32) (backend.Values, error) {
	inner, err := sound.NewValues(s, width, fill)
	return &faultyValues{inner, b.fault, width}, err
}

type faultyValues struct {
	backend.Values
	fault string
	width int
}

func (v *faultyValues) Read(lane int, dst []uint32) error {
	if v.fault == "the last lane of the values is the first" && lane == v.width-1 {
		lane = 0
	}
	return v.Values.Read(lane, dst)
}

type faultyVector struct {
	backend.Vector
	fault string
	width int
}

func unwrap(vectors ...*backend.Vector) {
	for _, v := range vectors {
		if *v != nil {
			*v = (*v).(*faultyVector).Vector
		}
	}
}

func (v *faultyVector) Insert(e backend.Entries) error {
	if v.fault == "Insert changes its argument" {
		defer slices.Sort(e.Indices)
	}
	return v.Vector.Insert(e)
}

func (v *faultyVector) Entries(e *backend.Entries) error {
	if v.fault == "Entries overwrites" {
		e.Indices, e.Lanes = e.Indices[:0], e.Lanes[:0]
	}
	return v.Vector.Entries(e)
}

func (v *faultyVector) Has(lane int, i uint32) (bool, error) {
	if v.fault == "Has reads lane 0" {
		lane = 0
	}
	return v.Vector.Has(lane, i)
}

func (v *faultyVector) Combine(c backend.Combination) error {
	unwrap(&c.A, &c.B, &c.Mask)
	switch {
	case v.fault == "and-not takes its operands backwards" && c.Operator == backend.AndNot:
		c.A, c.B = c.B, c.A
	case v.fault == "element-wise masks are ignored":
		c.Mask, c.Complement = nil, false
	}
	return v.Vector.Combine(c)
}

type faultyMatrix struct {
	backend.Matrix
	fault  string
	host   *matrix.Matrix
	broken bool
}

func (m *faultyMatrix) Close() error {
	if _, indices := m.host.CSR(); m.fault == "the matrix is changed" {
		slices.Reverse(indices)
	}
	return m.Matrix.Close()
}

func (m *faultyMatrix) Multiply(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	width := p.Out.(*faultyVector).width
	if unwrap(&p.Out, &p.In, &p.Mask); p.Values != nil {
		p.Values = p.Values.(*faultyValues).Values
	}
	switch f := m.fault; {
	case f == "accumulate is ignored":
		p.Accumulate = false
	case f == "replace is ignored":
		p.Replace = false
	case f == "GF(2) pulls with or" && p.Semiring == backend.XorAnd && p.Direction == backend.Pull:
		p.Semiring = backend.OrAnd
	case f == "the output is cleared before it is read as the mask" && p.Out == p.Mask && p.Out != p.In && p.Replace && !p.Accumulate:
		_ = p.Out.Clear()
	case f == "counts ignore the complement" && p.Semiring == backend.PlusAnd:
		p.Complement = false
	case f == "the input is cleared" && p.In != p.Out:
		defer func() { _ = p.In.Clear() }()
	case f == "a panic at length 511" && m.host.Rows() == 511:
		panic("out of range")
	case f == "square matrices are not transposed" && m.host.Rows() == m.host.Cols():
		p.Transposed = false
	case f == "wide batches lose their mask" && width > 512:
		p.Mask, p.Complement = nil, false
	case f == "Multiply ignores the context":
		ctx = context.WithoutCancel(ctx)
	}
	return m.Matrix.Multiply(ctx, p)
}

func (m *faultyMatrix) spoil(w *backend.Walk) {
	switch unwrap(&w.Blocked); {
	case m.fault == "blocked is ignored":
		w.Blocked = nil
	case m.fault == "the depth is one too many" && w.MaxDepth < backend.NoLimit, m.broken:
		w.MaxDepth = w.MaxDepth%backend.NoLimit + 1
	}
}

func (m *faultyMatrix) FixedPoint(ctx context.Context, s backend.Search) (backend.Summary, error) {
	m.spoil(&s.Walk)
	switch unwrap(&s.Visited); {
	case m.fault == "the target is ignored":
		s.Target = backend.NoVertex
	case m.fault == "the trace starts late" && s.Trace != nil:
		trace := s.Trace
		s.Trace = func(step backend.Step) {
			if step.Level > 1 {
				trace(step)
			}
		}
	}
	summary, err := m.Matrix.(backend.Fuser).FixedPoint(ctx, s)
	switch {
	case m.fault == "levels wrap at 8 bits":
		for v, level := range s.Levels {
			s.Levels[v] = level % 256
		}
	case m.fault == "a source has no parent" && s.Parents != nil:
		s.Parents[s.Sources[0]] = backend.NoVertex
	case m.fault == "large searches lose a vertex" && summary.Reached > 4096:
		summary.Reached--
	}
	return summary, err
}

func (m *faultyMatrix) FixedPointEach(ctx context.Context, s backend.Searches) error {
	m.spoil(&s.Walk)
	levels, progress := s.Levels, s.Progress
	switch f := m.fault; {
	case f == "sums are overwritten":
		clear(s.ByTarget.Eccentricity)
	case f == "progress stops short" && progress != nil:
		s.Progress = func(done int) { progress(done - 1) }
	case f == "levels come in another order" && levels != nil:
		s.Sources = slices.Clone(s.Sources)
		slices.Reverse(s.Sources)
		s.Levels = func(k int, got []int32) error { return levels(len(s.Sources)-1-k, got) }
	case f == "the context is ignored":
		ctx = context.WithoutCancel(ctx)
	case f == "a callback's error is dropped" && levels != nil:
		s.Levels = func(k int, got []int32) error { _ = levels(k, got); return nil }
	}
	err := m.Matrix.(backend.EachFuser).FixedPointEach(ctx, s)
	if m.fault == "cancelling breaks the matrix" && ctx.Err() != nil {
		m.broken = true
	}
	return err
}
