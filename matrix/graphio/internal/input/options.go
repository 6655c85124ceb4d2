package input

// Header says what the first row of an edge list or table is.
type Header string

// The kinds of first row. The empty Header is guessed, with a notice.
const (
	HeaderPresent Header = "yes" // column names or a size line: not an edge
	HeaderAbsent  Header = "no"  // an edge
)

// Options holds the fields of graphio.Options, which describes and checks them.
type Options struct {
	Format                                Format
	Undirected, DropZeros                 bool
	Header                                Header
	SourceColumn, TargetColumn, Separator string
	Encoding, Member                      string
	Slices                                bool
	MaxMemory                             int64
}

// DescribesList reports whether an option is set that only lists have.
func (o *Options) DescribesList() bool {
	return o.Header != "" || o.Separator != "" || o.SourceColumn != ""
}
