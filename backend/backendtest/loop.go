package backendtest

import (
	"fmt"

	"github.com/boolblas/boolblas/semiring"
)

// checkLoop runs the steps that users write most, which backends treat specially.
func checkLoop(t *trial) {
	f, width := inTurn(t, families...), pick(t, 0, 0, pick(t, widths...))
	n := pick(t, 1, 63, 64, 65, 130)
	if width == 0 {
		n = pick(t, n, 511, 513)
	}
	t.loop(t.loadSquare(t.graph(f, n)), width)
}

func (t *trial) loop(a *semiring.Matrix, width int) {
	n := a.Rows().Len()
	frontier, visited := t.operand("frontier", a.Rows(), width), t.operand("visited", a.Rows(), width)
	const complementAndReplace = writeMode(10)
	direction, edges := semiring.Direction(pick(t, 0, t.IntN(3))), a.Host()
	options := append(complementAndReplace.options(visited.Operand), semiring.Force(direction))
	if t.oneIn(3) {
		options, edges = append(options, semiring.Transposed()), edges.Transpose()
	}
	t.setting += fmt.Sprintf("a loop with %d lanes, %s, transposed %t", frontier.want.width, directionNames[direction], edges != a.Host())
	for range 2 { // the second search finds used vectors
		start := newTable(n, frontier.want.width)
		for lane := range start.width {
			start.set(lane, t.Uint32N(uint32(n)))
		}
		t.write(frontier, start)
		t.write(visited, start)
		readEvery := pick(t, 1, 3, n+1)
		for level := 1; frontier.want.count() > 0; level++ {
			t.step("level %d", level)
			t.must(semiring.VxM(t.ctx, frontier.Operand, frontier.Operand, a, options...))
			t.must(semiring.Or(visited.Operand, visited.Operand, frontier.Operand))
			frontier.want = complementAndReplace.apply(frontier.want, visited.want, times(frontier.want, edges, or), or)
			visited.want = writeMode(1).apply(visited.want, visited.want, frontier.want, or)
			if t.verifyCount(frontier); level%readEvery == 0 {
				t.verify(frontier)
			}
		}
		t.verify(visited)
	}
}
