package columns

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// Missing holds what tools write for an empty cell.
var Missing = []string{"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", `\N`, "-", "?"}

// IsMissing reports whether a cell is one of Missing.
func IsMissing(cell []byte) bool { return slices.Contains(Missing, string(cell)) }

var dateOrClock = sync.OnceValue(func() *regexp.Regexp {
	const month = `(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?`
	forms := []string{
		`\d{4}[-/.]\d\d?[-/.]\d\d?`, `\d\d?[-/.]\d\d?[-/.]\d{4}`, `\d\d?/\d\d?/\d\d`, `\d\d?:\d\d(:\d\d)?`,
		`\d\d?[ -]` + month + `[ -]\d\d(\d\d)?`, month + ` \d\d?,? \d{4}`,
	}
	return regexp.MustCompile(`^(` + strings.Join(forms, "|") + `)([T ].*)?$`)
})

// IsDate reports whether a cell is a date or a time of day.
func IsDate(cell []byte) bool {
	return len(cell) > 3 && bytes.ContainsAny(cell, "-/.: ") && bytes.ContainsAny(cell, "0123456789") && !numeral.Is(cell) && dateOrClock().Match(cell)
}

// isStamp reports whether a number may be a time: 20240131, or the seconds or
// milliseconds from 1970 to a day between 2004 and 2033.
func isStamp(n uint64) bool {
	month, day := n/100%100, n%100
	return 1.1e9 <= n && n < 2e9 || 1.1e12 <= n && n < 2e12 ||
		1970e4 <= n && n < 2100e4 && 1 <= month && month <= 12 && 1 <= day && day <= 31
}

// column describes the values of one column in the sample.
type column struct {
	cells  []string       // by row; empty where missing, and 7 for 7.0
	counts map[string]int // of each value

	filled, numbers, fractions, dates, stamps int

	counter bool // each value is one more than the last, as in 0, 1, 2 or e1, e2, e3
}

func describe(rows [][][]byte, k int) *column {
	c := &column{cells: make([]string, len(rows)), counts: map[string]int{}}
	for r, row := range rows {
		if k >= len(row) || len(row[k]) == 0 || IsMissing(row[k]) {
			continue
		}
		cell := row[k]
		c.cells[r] = string(cell)
		switch n, whole := numeral.Integer(cell); {
		case whole:
			c.cells[r] = strconv.FormatUint(n, 10)
			c.numbers++
			if isStamp(n) {
				c.stamps++
			}
		case numeral.Is(cell):
			c.numbers++
			if bytes.ContainsAny(cell, ".,") {
				c.fractions++
			}
		case IsDate(cell):
			c.dates++
		}
		c.filled++
		c.counts[c.cells[r]]++
	}
	c.counter = counts(c.cells)
	return c
}

func counts(cells []string) bool {
	if len(cells) < 2 {
		return false
	}
	prefix := strings.TrimRight(cells[0], "0123456789")
	first, ok := numeral.Whole([]byte(cells[0][len(prefix):]))
	for k, cell := range cells {
		digits, prefixed := strings.CutPrefix(cell, prefix)
		if n, whole := numeral.Whole([]byte(digits)); !prefixed || !whole || n != first+uint64(k) {
			return false
		}
	}
	return ok
}

func (c *column) distinct() int { return len(c.counts) }

func (c *column) numeric() bool { return 2*c.numbers > c.filled }

// measures reports whether the column holds weights or dates.
func (c *column) measures() bool {
	return c.numbers == c.filled && c.fractions > 0 && 4*c.fractions >= c.numbers || 2*c.dates > c.filled
}

// isIndex reports whether the column counts the rows from 0 or 1.
func (c *column) isIndex() bool { return c.counter && (c.cells[0] == "0" || c.cells[0] == "1") }

func (c *column) stamped() bool { return c.filled > 1 && c.stamps == c.filled }

// few reports whether the column repeats a few values, as a relation does.
func (c *column) few() bool { return c.distinct() <= maxRelations && c.filled >= 2*c.distinct() }

// link describes what two columns have in common.
type link struct {
	Ends
	overlap float64 // the share of all their values that both have
	loops   int     // the rows in which they are equal
	chance  float64 // the loops that unrelated columns would have
	text    bool
}

func (t *Table) link(a, b int) link {
	x, y := t.column(a), t.column(b)
	l := link{Ends: Ends{a, b}, text: !x.numeric() && !y.numeric()}
	shared := 0
	for value, count := range x.counts {
		if other := y.counts[value]; other > 0 {
			shared++
			l.chance += float64(count * other)
		}
	}
	if shared == 0 {
		return l
	}
	l.overlap = float64(shared) / float64(x.distinct()+y.distinct()-shared)
	l.chance /= float64(len(t.Rows))
	for r, cell := range x.cells {
		if cell != "" && cell == y.cells[r] {
			l.loops++
		}
	}
	return l
}

// shares reports whether the columns draw on one set of names. Numbers need
// more in common than words do, since they also meet by chance.
func (l link) shares() bool { return l.text && l.overlap >= someOverlap || l.overlap >= clearOverlap }

// oneToOne reports whether each value of a goes with one value of b, and the
// reverse, as an id goes with its name.
func (t *Table) oneToOne(a, b int) bool {
	x, y := t.column(a), t.column(b)
	pairs := map[[2]string]bool{}
	for r, cell := range x.cells {
		if cell != "" && y.cells[r] != "" {
			pairs[[2]string{cell, y.cells[r]}] = true
		}
	}
	return len(pairs) <= min(x.distinct(), y.distinct())
}

// alike reports whether two pairs of columns give the same graph.
func (t *Table) alike(p, q Ends) bool { return t.oneToOne(p[0], q[0]) && t.oneToOne(p[1], q[1]) }

// interval reports whether the columns hold numbers, of which the first is
// never the greater; and whether those look like years or times.
func (t *Table) interval(e Ends) (ordered, times bool) {
	x, y := t.column(e[0]), t.column(e[1])
	years := true
	for r, cell := range x.cells {
		start, errStart := strconv.ParseFloat(cell, 64)
		end, errEnd := strconv.ParseFloat(y.cells[r], 64)
		if cell != "" && y.cells[r] != "" && (errStart != nil || errEnd != nil || start > end) {
			return false, false
		}
		years = years && (cell == "" || 1800 <= start && start <= 2100)
	}
	return x.filled > 0, x.filled > 0 && years || x.stamped()
}
