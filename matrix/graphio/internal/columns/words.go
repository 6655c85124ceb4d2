package columns

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// endWords holds the usual names of the source and target columns, the most
// trusted first, in the form that Key gives.
var endWords = [][2]string{
	// These are never taken for vertices.
	{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"},
	{"source", "destination"}, {"source", "dest"},
	// These, and those above, also count as a part of a name: "from_address".
	{"origin", "destination"}, {"origin", "dest"}, {"orig", "dest"}, {"sender", "receiver"}, {"sender", "recipient"},
	{"citing", "cited"}, {"follower", "followee"}, {"follower", "followed"}, {"parent", "child"}, {"caller", "callee"},
	{"subject", "object"}, {"start", "end"},
	// These count only as a whole name.
	{"ego", "alter"}, {"who", "whom"}, {"user", "friend"}, {"person", "friend"}, {"head", "tail"},
	{"quelle", "ziel"}, {"von", "nach"}, {"source", "cible"}, {"origen", "destino"}, {"origem", "destino"},
	{"u", "v"}, {"i", "j"}, {"row", "col"}, {"row", "column"},
	{"index", "variable"}, {"level0", "level1"}, // pandas' melt and stack
}

// The ends of the first two groups of endWords.
const sureWords, partWords = 8, 20

var (
	// indexWords head the row numbers that pandas and R write.
	indexWords = []string{"", "index", "unnamed0", "unnamed01", "level0", "indexlevel0", "rowid", "rownames"}

	// attributeWords head what describes an edge, and is neither of its ends.
	attributeWords = []string{
		"id", "edge", "edgeid", "key", "weight", "time", "timestamp", "date", "datetime",
		"type", "label", "relation", "relationship", "rel", "predicate", "interaction", "edgetype",
	}

	// traitWords are what a pair such as "source_type" and "target_type" tells of the ends.
	traitWords = []string{
		"type", "label", "kind", "class", "group", "port", "time", "date", "year", "timestamp",
		"lat", "lon", "lng", "latitude", "longitude", "x", "y", "weight", "score", "price", "degree",
	}

	weightWords = []string{"weight", "value", "freq", "frequency", "count", "n", "w", "x", "data", "score", "strength"}
)

// squeeze leaves a name's letters and digits, in lower case.
func squeeze(cell []byte) string {
	name, _, _ := strings.Cut(string(cell), "(")
	if at := strings.LastIndexByte(name, ':'); at > 0 && strings.HasSuffix(name, "_ID") { // Neo4j's "person:START_ID(Person)"
		name = name[at:]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Key makes "FromNodeId", "from_id" and ":FROM" all "from".
func Key(cell []byte) string { return withoutFillers(squeeze(cell), 2) }

// withoutFillers drops words such as "id" and "node", while so many letters stay.
func withoutFillers(key string, letters int) string {
	for _, filler := range []string{"id", "name", "node", "vertex"} {
		if bare := strings.TrimPrefix(strings.TrimSuffix(key, filler), filler); len(bare) >= letters {
			key = bare
		}
	}
	return key
}

// IsAttribute reports whether a cell is a usual name for a column that is not an end.
func IsAttribute(cell []byte) bool { return slices.Contains(attributeWords, Key(cell)) }

// IsIndex reports whether a cell is a usual name for a column of row numbers.
func IsIndex(cell []byte) bool { return slices.Contains(indexWords, squeeze(cell)) }

// namedPair is two columns whose names mark them as a source and a target.
type namedPair struct {
	Ends
	words [2]string
	sure  bool   // the words are never vertices
	whole bool   // each word is the whole name, apart from fillers
	rest  string // what else the names hold: "address" in "from_address"
}

// namedPairs returns the pairs in a header, the most trusted first.
func namedPairs(header [][]byte) (pairs []namedPair) {
	if len(header) > maxHeaderColumns {
		return nil
	}
	var names, keys []string
	for _, cell := range header {
		names, keys = append(names, squeeze(cell)), append(keys, Key(cell))
	}
	for rank, words := range endWords {
		ends := Ends{slices.Index(keys, words[0]), slices.Index(keys, words[1])}
		if min(ends[0], ends[1]) < 0 {
			continue
		}
		// Of "target_name" and "target_id", "source_id" goes with the second.
		if like := slices.Index(names, strings.Replace(names[ends[0]], words[0], words[1], 1)); like >= 0 {
			ends[1] = like
		}
		// Triples run from head to tail, and a road's arcs from tail to head.
		if words[0] == "head" && ends[0] > ends[1] {
			ends = Ends{ends[1], ends[0]}
		}
		neo4j := bytes.Contains(header[ends[0]], []byte(":START_ID"))
		pairs = append(pairs, namedPair{Ends: ends, words: words, sure: rank < sureWords || neo4j, whole: true})
	}
	for from, name := range names {
		for _, words := range endWords[:partWords] {
			if rest, ok := strings.CutPrefix(name, words[0]); ok {
				pairs = withPair(pairs, from, slices.Index(names, words[1]+rest), words, rest)
			}
			if rest, ok := strings.CutSuffix(name, words[0]); ok {
				pairs = withPair(pairs, from, slices.Index(names, rest+words[1]), words, rest)
			}
		}
		for _, marks := range [][2]string{{"1", "2"}, {"a", "b"}} { // node1 and node2, or gene_a and gene_b
			if rest, ok := strings.CutSuffix(keys[from], marks[0]); ok && !numeral.Is(header[from]) {
				pairs = withPair(pairs, from, slices.Index(keys, rest+marks[1]), marks, rest)
			}
		}
	}
	return pairs
}

func withPair(pairs []namedPair, from, to int, words [2]string, rest string) []namedPair {
	if to < 0 || rest == "" || slices.ContainsFunc(pairs, func(p namedPair) bool { return p.Ends == Ends{from, to} }) {
		return pairs
	}
	return append(pairs, namedPair{Ends: Ends{from, to}, words: words, rest: withoutFillers(rest, 0)})
}

// unlikePair finds "source_gene" and "target_protein".
func unlikePair(header [][]byte) (pairs []namedPair) {
	starting := func(word string) (found []int) {
		for k, cell := range header {
			if rest, ok := strings.CutPrefix(squeeze(cell), word); ok && !slices.Contains(traitWords, rest) {
				found = append(found, k)
			}
		}
		return found
	}
	for _, words := range endWords[:sureWords] {
		if from, to := starting(words[0]), starting(words[1]); len(from) == 1 && len(to) == 1 {
			return []namedPair{{Ends: Ends{from[0], to[0]}, words: words}}
		}
	}
	return nil
}

// NamedIn returns the ends that a row would name if it were a header. It is
// sure if the words are never vertices.
func NamedIn(row [][]byte) (ends Ends, sure, ok bool) {
	pairs := namedPairs(row)
	if len(pairs) == 0 && len(row) > 2 && len(row) <= maxHeaderColumns {
		pairs = unlikePair(row)
	}
	if len(pairs) == 0 {
		return ends, false, false
	}
	return pairs[0].Ends, pairs[0].sure, true
}
