package gen

import "math/bits"

// random is the SplitMix64 generator. It can jump, so that a thread may start
// anywhere in the one sequence of a seed.
type random uint64

const goldenGamma = 0x9e3779b97f4a7c15

// newRandom hashes the seed, so that near seeds give unrelated sequences.
func newRandom(seed uint64) random { return random(mix(seed + goldenGamma)) }

func (r random) skip(draws int) random { return r + random(draws)*goldenGamma }

func (r *random) next() uint64 {
	*r += goldenGamma
	return mix(uint64(*r))
}

// below returns a number under n, with a bias of at most n/2^64.
func (r *random) below(n int) int {
	high, _ := bits.Mul64(r.next(), uint64(n))
	return int(high)
}

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
