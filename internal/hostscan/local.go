package hostscan

import "slices"

// Local reports whether the numbering keeps neighbours close, as that of a web crawl does:
// whether most arcs of a sample span a small part of the numbers.
func Local(rows Rows) bool {
	arcs, short := int64(len(rows.Indices)), 0
	for k := int64(0); k < localSamples && arcs > 0; k++ {
		arc := (2*k + 1) * arcs / (2 * localSamples)
		next, _ := slices.BinarySearch(rows.Offsets, arc+1)
		if span := int(rows.Indices[arc]) - (next - 1); max(span, -span) < rows.Len()/localShare {
			short++
		}
	}
	return 2*short > localSamples
}
