package hostscan

// pollVertices is the number of vertices between two looks at the context.
const pollVertices = 4096

// The test for a deep graph. The values part the roads and meshes of the
// benchmark suite from its social, web and Kronecker graphs.
const (
	// probeBalls is the number of balls that vote.
	probeBalls = 7
	// ballVertices bounds a ball, which may read the arcs of this many vertices
	// of mean degree.
	ballVertices = 2048
	// deepLevels is the radius that a ball reaches within that bound in a deep graph.
	deepLevels = 8
	// smallComponent is the number of vertices below which a ball that ends has no vote.
	smallComponent = 64
)

// The test for a local numbering. The values part the web crawl of the benchmark suite from
// its social graphs.
const (
	// localSamples is the number of arcs that are looked at.
	localSamples = 512
	// localShare: an arc is short if it spans under one number in this many.
	localShare = 256
)
