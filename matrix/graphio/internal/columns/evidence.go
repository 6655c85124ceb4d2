package columns

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// byValues chooses where no header names the ends.
func (t *Table) byValues() (Choice, error) {
	first := t.firstTwo()
	third := first[1] + 1
	if third >= max(t.Width, len(t.Header)) {
		return Choice{Ends: first}, nil
	}
	a, b, c := t.column(first[0]), t.column(first[1]), t.column(third)
	switch {
	case t.heads(first[0], attributeWords) || t.heads(first[1], attributeWords):
		return t.replace(first, "the header marks one of the first two as an attribute")
	case a.measures() != b.measures() || t.link(first[0], first[1]).overlap == 0 && a.stamped() != b.stamped() && (a.stamped() || !b.few() && slices.IsSorted(b.cells)):
		return t.replace(first, "one of the first two holds weights or times")
	}
	usual, rivals := t.link(first[0], first[1]), t.rivalsOf(first)
	words := !b.numeric() && !c.numeric() && !t.barred(third)
	switch {
	case usual.text && usual.overlap > 0 && (len(rivals) == 0 || !rivals[0].text || 4*usual.overlap >= rivals[0].overlap):
		return Choice{Ends: first}, nil
	case len(rivals) > 0 && rivals[0].text:
		return t.againstWords(usual, rivals)
	case words && a.isIndex() && !c.few():
		return Choice{}, t.Conflict("the first counts the rows, and no two share their names", Ends{first[1], third}, first)
	case words && b.distinct() <= maxRelations && b.distinct() < c.distinct():
		return Choice{}, t.Conflict("the second could be a relation, and no two share their names", Ends{first[0], third}, first)
	case len(rivals) > 0 && usual.overlap == 0 && rivals[0].shares() && rivals[0].has(first[0]) && (!a.isIndex() || !b.numeric()):
		return t.againstNumbers(usual, rivals[0])
	case a.counter && !a.measures() && b.numeric() && c.numeric() && !t.barred(third) && !c.stamped():
		return t.againstCounter(usual, t.link(first[1], third))
	case len(rivals) > 0:
		return t.againstNumbers(usual, rivals[0])
	}
	return Choice{Ends: first}, nil
}

// barred reports whether a column cannot be an end.
func (t *Table) barred(k int) bool {
	c := t.column(k)
	return t.heads(k, attributeWords) || t.numbersRows(k) || c.measures() || 2*c.filled < len(t.Rows)
}

// candidates returns the columns that may be ends.
func (t *Table) candidates() (columns []int) {
	for k := range min(t.Width, maxJudgedColumns) {
		if !t.barred(k) {
			columns = append(columns, k)
		}
	}
	return columns
}

// rivalsOf returns the other pairs that have values in common, the likeliest first.
func (t *Table) rivalsOf(first Ends) (rivals []link) {
	columns := t.candidates()
	for i, a := range columns {
		for _, b := range columns[i+1:] {
			x, y, l := t.column(a), t.column(b), t.link(a, b)
			copied := 2*l.loops > len(t.Rows)
			traits := x.few() && y.few() && !l.meets(first) // such as the sex of each end
			if l.Ends != first && !copied && !traits && x.numeric() == y.numeric() && (l.overlap >= someOverlap || l.overlap > 0 && !l.text) {
				rivals = append(rivals, l)
			}
		}
	}
	weight := func(l link) float64 {
		if l.text {
			return 1 + l.overlap
		}
		return l.overlap
	}
	slices.SortStableFunc(rivals, func(a, b link) int { return cmp.Compare(weight(b), weight(a)) })
	return rivals
}

// secondTo returns another pair of words that shares its names nearly as well
// as the best, and would give another graph.
func (t *Table) secondTo(rivals []link) (Ends, bool) {
	best := rivals[0]
	for _, l := range rivals[1:] {
		if l.text == best.text && 2*l.overlap > best.overlap && (l.meets(best.Ends) || !t.alike(l.Ends, best.Ends)) {
			return l.Ends, true
		}
	}
	return Ends{}, false
}

// replace chooses where the first two columns cannot both be ends.
func (t *Table) replace(first Ends, reason string) (Choice, error) {
	columns := slices.DeleteFunc(t.candidates(), func(k int) bool { return first.has(k) && t.column(k).stamped() })
	rivals := slices.DeleteFunc(t.rivalsOf(first), func(l link) bool { return !slices.Contains(columns, l.Ends[0]) || !slices.Contains(columns, l.Ends[1]) })
	if len(columns) < 2 {
		return Choice{}, t.Conflict(reason, first)
	}
	next := Ends{columns[0], columns[1]}
	if len(rivals) > 0 && rivals[0].shares() {
		best := rivals[0].Ends
		second, tied := t.secondTo(rivals)
		if rivals[0].text && !tied || best == next {
			return Choice{Ends: best}, nil
		}
		if rivals[0].text {
			next = second
		}
		return Choice{}, t.Conflict(reason, next, best, first)
	}
	// An id or a large number may be an end after all, and a weight or a relation may not.
	mayBeEnd := func(k int) bool { return t.heads(k, []string{"id", "key"}) || t.column(k).stamped() }
	if len(columns) == 2 && t.column(next[0]).numeric() == t.column(next[1]).numeric() && !slices.ContainsFunc(first[:], mayBeEnd) {
		return Choice{Ends: next}, nil
	}
	return Choice{}, t.Conflict(reason, next, first)
}

// againstWords weighs the first two columns against a pair that shares its words.
func (t *Table) againstWords(usual link, rivals []link) (Choice, error) {
	best, a, b := rivals[0], t.column(usual.Ends[0]), t.column(usual.Ends[1])
	// Row numbers meet small numbers by chance, and then make loops.
	shareNumbers := !usual.text && usual.overlap > 0 && (!a.counter || usual.shares() && usual.loops == 0)
	switch {
	case shareNumbers && t.alike(usual.Ends, best.Ends): // ids, and then their names
		return Choice{Ends: usual.Ends}, nil
	case shareNumbers:
		return Choice{Ends: usual.Ends, Rival: best.Ends, Doubt: "two other columns share their names"}, nil
	case a.isIndex() && (b.numeric() || best.has(usual.Ends[1])), best.meets(usual.Ends) && (best.overlap >= fairOverlap || a.counter || b.few()):
		if second, tied := t.secondTo(rivals); tied {
			return Choice{}, t.Conflict("two pairs share their names", best.Ends, second)
		}
		return Choice{Ends: best.Ends}, nil
	}
	reason := fmt.Sprintf("columns %d and %d share their names, and the first two do not", best.Ends[0]+1, best.Ends[1]+1)
	return Choice{}, t.Conflict(reason, best.Ends, usual.Ends)
}

// againstNumbers weighs the first two columns against a pair that shares its
// numbers. Small weights meet vertex numbers by chance, so it asks for more:
// a reason why one of the first two is not an end, or a telling lack of loops.
func (t *Table) againstNumbers(usual, rival link) (Choice, error) {
	a, b := t.column(usual.Ends[0]), t.column(usual.Ends[1])
	x, y := t.column(rival.Ends[0]), t.column(rival.Ends[1])
	stay := Choice{Ends: usual.Ends}
	loopless := usual.loops > 0 && rival.loops == 0 && rival.overlap > usual.overlap
	if !rival.shares() || rival.overlap <= 2*usual.overlap && !loopless {
		return stay, nil
	}
	isID := func(k int) bool { return k < len(t.Header) && strings.HasSuffix(squeeze(t.Header[k]), "id") }
	relation := b.few() && rival.has(usual.Ends[0]) && rival.loops == 0
	switch {
	case isID(rival.Ends[0]) && isID(rival.Ends[1]) && (!isID(usual.Ends[0]) || !isID(usual.Ends[1])):
		return Choice{}, t.Conflict("another pair holds ids from one set", rival.Ends, usual.Ends)
	case relation && !b.numeric():
		return Choice{Ends: rival.Ends}, nil
	case relation && min(x.distinct(), y.distinct()) > manyValues:
		return Choice{}, t.Conflict("the second could be a relation", rival.Ends, usual.Ends)
	case a.few() && !a.numeric() && !rival.has(usual.Ends[0]) && rival.loops == 0:
		return Choice{}, t.Conflict("the first could be a tag or a relation", rival.Ends, usual.Ends)
	case rival.loops == 0 && rival.chance >= tellingLoops:
		return Choice{}, t.Conflict("another pair shares its numbers, and the first two do not", rival.Ends, usual.Ends)
	}
	stay.Rival, stay.Doubt = rival.Ends, "another pair has more numbers in common"
	return stay, nil
}

// againstCounter decides whether a first column that counts the rows is an
// index, or the vertices of a path or a tree.
func (t *Table) againstCounter(usual, rival link) (Choice, error) {
	const reason = "the first column counts the rows"
	x, y := t.column(rival.Ends[0]), t.column(rival.Ends[1])
	telling := usual.loops > 0 || usual.overlap == 0 || rival.chance >= tellingLoops
	varied := len(t.Rows) >= manyRows && 2*y.distinct() >= x.distinct()
	switch {
	case usual.overlap >= nearlyTheSame && usual.loops == 0, y.few() && len(t.Rows) >= manyRows:
	case rival.shares() && rival.loops == 0 && telling:
		return Choice{Ends: rival.Ends}, nil
	case varied && (rival.loops < usual.loops || rival.shares() && rival.loops == 0 && y.distinct() > manyValues && rival.overlap > 2*usual.overlap):
		return Choice{}, t.Conflict(reason, rival.Ends, usual.Ends)
	}
	return Choice{Ends: usual.Ends, Rival: rival.Ends, Doubt: reason}, nil
}
