// Package partfile stores a partial result with all that is needed to print it. A shard's
// part and a checkpoint are both such files.
//
// # Version 1
//
// Numbers are little-endian. Each checksum is the CRC-32C of the bytes since the one before
// it, or since the start.
//
//	bytes        content
//	8, 4         "BBPART\r\n"; the version, 1
//	4 each       the shard, from 1; the number of shards; --top, or 0
//	1            for closeness, the algorithms.Convention; for betweenness, 1 if --normalized
//	4, 1         the number of vertices n; 1 if names are listed
//	4, 8         the first number, if they are not; the bytes of their text
//	4            a checksum
//	4n, text     if names are listed, the length of each, and then all of them in UTF-8
//	4            a checksum
//	             the sums, as below; then the file ends
//
// For closeness, the sums are what PartialCloseness.WriteTo writes:
//
//	8, 4         "BBCLOSE\n"; the version, 1
//	32           the matrix's fingerprint: the SHA-256 of the SHA-256 of each 65,536 of its
//	             64-bit offsets, and then of its 32-bit indices
//	4, 4, 1, 1   n; the depth limit, or 2³¹−1; 1 if outward; 1 if harmonic
//	4            a checksum
//	8⌈n/64⌉      a bit for each source that is done
//	4n, 8n       each vertex's number reached; each vertex's farness
//	16n          if harmonic, each vertex's sum: its whole part, and its fraction in units of 2⁻⁶⁴
//	4            a checksum
//
// For betweenness, they are what PartialBetweenness.WriteTo writes:
//
//	8, 4         "BBBETWN\n"; the version, 1
//	32           the matrix's fingerprint, as above
//	4, 4, 1      n; the depth limit, or 2³¹−1; 1 if each edge has its reverse
//	4            a checksum
//	8⌈n/64⌉      a bit for each source that is done
//	8n           each vertex's sum over ordered pairs, as an IEEE 754 double
//	4            a checksum
package partfile
