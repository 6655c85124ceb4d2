package measure

import (
	"errors"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/gen"
)

func TestAnswersOnAGrid(t *testing.T) {
	const width, height = 15, 12
	m, err := gen.Grid(t.Context(), width, height)
	if err != nil {
		t.Fatal(err)
	}
	sources := Sources(m, 150, 1)
	if len(slices.Compact(slices.Sorted(slices.Values(sources)))) != 150 ||
		!slices.Equal(sources, Sources(m, 150, 1)) || slices.Equal(sources, Sources(m, 150, 2)) {
		t.Fatalf("sources %v repeat, or do not follow the seed", sources)
	}
	p, err := NewProblem(t.Context(), m, append(sources, sources[149]))
	if err != nil {
		t.Fatal(err)
	}
	for k, source := range p.Sources {
		levels, farness := make([]int32, width*height), uint64(0)
		for v := range levels {
			dx, dy := v%width-int(source)%width, v/width-int(source)/width
			levels[v] = int32(max(dx, -dx) + max(dy, -dy))
			farness += uint64(levels[v])
		}
		if a := p.Answers[k]; p.CheckLevels(k, levels) != nil || a.Farness != farness || a.Depth != int(slices.Max(levels)) {
			t.Fatalf("source %d: %+v", source, a)
		}
		levels[k]++
		levels[k+1]--
		if !errors.Is(p.CheckLevels(k, levels), ErrWrong) {
			t.Fatalf("source %d: two errors cancel", source)
		}
	}
}

func TestCheckParents(t *testing.T) {
	m, err := gen.Grid(t.Context(), 3, 2) // 0 1 2 above 3 4 5
	if err != nil {
		t.Fatal(err)
	}
	p, err := NewProblem(t.Context(), m, []uint32{0})
	if err != nil {
		t.Fatal(err)
	}
	const none = ^uint32(0)
	for name, c := range map[string]struct {
		parents []uint32
		want    error
	}{
		"a tree":           {[]uint32{0, 0, 1, 0, 1, 2}, nil},
		"another tree":     {[]uint32{0, 0, 1, 0, 3, 4}, nil},
		"no root":          {[]uint32{1, 0, 1, 0, 1, 2}, ErrWrong},
		"not an edge":      {[]uint32{0, 0, 3, 0, 1, 2}, ErrWrong},
		"out of range":     {[]uint32{0, 0, 9, 0, 1, 2}, ErrWrong},
		"a detour":         {[]uint32{0, 0, 5, 0, 1, 4}, ErrWrong},
		"a cycle":          {[]uint32{0, 0, 5, 0, 1, 2}, ErrWrong},
		"a missing leaf":   {[]uint32{0, 0, 1, 0, 1, none}, ErrWrong},
		"a missing parent": {[]uint32{0, 0, none, 0, 1, 2}, ErrWrong},
	} {
		if err := p.checkParents(0, c.parents); !errors.Is(err, c.want) {
			t.Errorf("%s: %v, want %v", name, err, c.want)
		}
	}
}

func TestDeepGraphsAreCertified(t *testing.T) {
	const length, source = 200, 100
	var b matrix.Builder
	for v := range uint32(length - 1) {
		b.Add(v, v+1)
	}
	b.Add(1, 0)
	m, err := b.Build(t.Context(), length, length)
	if err != nil {
		t.Fatal(err)
	}
	for name, damage := range map[string]func(levels []int32){
		"":                func([]int32) {},
		"a level too low": func(levels []int32) { levels[length-1]-- },
		"stopped early":   func(levels []int32) { levels[length-1] = -1 },
		"a second source": func(levels []int32) { levels[source-1] = 0 },
		"a lone cycle":    func(levels []int32) { levels[0], levels[1] = -2, -2 },
		"all one higher": func(levels []int32) {
			for v := source; v < length; v++ {
				levels[v]++
			}
		},
	} {
		p, err := NewLevelsProblem(t.Context(), m, []uint32{0, 1, 2, 3, source})
		if err != nil || p.Answers[4] != (Answer{}) {
			t.Fatalf("the last answer is %+v: %v", p.Answers[4], err)
		}
		levels := make([]int32, length)
		for v := range levels {
			levels[v] = int32(max(v-source, -1))
		}
		damage(levels)
		if err := p.CheckLevels(4, levels); errors.Is(err, ErrWrong) != (name != "") || err == nil && p.Answers[4].Reached != length-source {
			t.Errorf("%q: %v, with %+v", name, err, p.Answers[4])
		}
	}
}
