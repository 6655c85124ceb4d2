package columns

import (
	"slices"
	"strings"
)

// byHeader returns the ends that the header names, if the values agree.
func (t *Table) byHeader() (Choice, error) {
	pairs := slices.DeleteFunc(namedPairs(t.Header), t.namesNoEnds)
	if len(pairs) == 0 {
		pairs = slices.DeleteFunc(unlikePair(t.Header), t.namesNoEnds)
	}
	if len(pairs) == 0 {
		return Choice{}, nil
	}
	best, first := pairs[0], t.firstTwo()
	named := Choice{Ends: best.Ends, Named: true}
	if first.has(best.Ends[0]) && first.has(best.Ends[1]) {
		return named, nil
	}
	for _, other := range pairs[1:] {
		if t.rivals(other, best) {
			return Choice{}, t.Conflict("the header names two pairs", other.Ends, best.Ends)
		}
	}
	// In "buyer,seller,from_city,to_city" the first two columns speak for themselves.
	ordered, _ := t.interval(best.Ends)
	period := best.mayBePeriod() && ordered
	if best.whole && !period || first.meets(best.Ends) || t.barred(first[0]) || t.barred(first[1]) || !t.link(first[0], first[1]).shares() {
		return named, nil
	}
	switch {
	case best.whole:
		return Choice{}, t.Conflict("the first two share their names, and the named pair could be a period", first, best.Ends)
	case best.rest == "" || t.alike(first, best.Ends) && best.marked():
		return named, nil
	}
	return Choice{}, nil
}

// marked is true of names that differ in a last 1 and 2, or a and b.
func (p namedPair) marked() bool { return !p.whole && len(p.words[0]) == 1 }

func (p namedPair) mayBePeriod() bool {
	return !p.sure && p.words[0] == "start" || p.words[0] == "from" || p.words[0] == "von"
}

// namesNoEnds reports whether a pair only describes the edges, as a period or
// two ports do.
func (t *Table) namesNoEnds(p namedPair) bool {
	const endsAndPair = 4
	numbered := p.words[0] == "1" && slices.ContainsFunc(t.Header, func(cell []byte) bool {
		return withoutFillers(strings.TrimSuffix(Key(cell), "3"), 0) == p.rest && strings.HasSuffix(Key(cell), "3")
	})
	switch {
	case numbered: // V1, V2, V3
		return true
	case max(t.Width, len(t.Header)) < endsAndPair || p.whole && !p.mayBePeriod():
		return false
	case slices.Contains(traitWords, p.rest), t.column(p.Ends[0]).measures():
		return true
	}
	_, times := t.interval(p.Ends)
	return times && p.mayBePeriod() && p.Ends != t.firstTwo()
}

// rivals reports whether a less trusted pair is as likely as the best, and
// would give another graph.
func (t *Table) rivals(other, best namedPair) bool {
	switch {
	case other.meets(best.Ends) || other.marked():
		return false
	case !best.whole:
		return other.rest != best.rest && !t.alike(other.Ends, best.Ends)
	}
	// OSMnx writes "u,v,key,from,to", with the ends of the whole street last.
	sameNames := t.link(other.Ends[0], best.Ends[0]).overlap >= clearOverlap || t.link(other.Ends[0], best.Ends[1]).overlap >= clearOverlap
	differ := !slices.Equal(t.column(other.Ends[0]).cells, t.column(best.Ends[0]).cells) ||
		!slices.Equal(t.column(other.Ends[1]).cells, t.column(best.Ends[1]).cells)
	return other.whole && other.words[0] != "start" && other.Ends[0] < best.Ends[0] && sameNames && differ
}
