package columns

// SampleRows is how many rows the evidence is drawn from. In a sorted list the
// two ends meet only after many rows.
const SampleRows = 5000

// Bounds on the work for a wide table.
const (
	maxHeaderColumns = 1 << 10
	maxJudgedColumns = 48
)

// An overlap is the share of two columns' values that both have. The two ends
// of a random graph with as many edges as vertices have 0.46. These thresholds
// were set by reasoning on that model, and are held by the tests of graphio.
const (
	someOverlap   = 0.02 // more than a word or two in common
	fairOverlap   = 0.1  // of words: no accident
	clearOverlap  = 0.25 // of numbers: no accident
	nearlyTheSame = 0.8
)

const (
	maxRelations = 3  // the values of a column that names a relation, and not a vertex
	manyValues   = 10 // more than a column of ratings has
	manyRows     = 10 // enough to tell a pattern from an accident

	// Where unrelated columns would agree in this many rows, the odds that they
	// never do are 2%. The two ends of an edge seldom agree.
	tellingLoops = 4
)
