package partfile

import (
	"bufio"
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/matrix/graphio"
)

// The command's tests check that these files of version 1 still give their results.
var samples = []string{
	"../../testdata/stored/v1-1.part", "../../testdata/stored/v1.checkpoint",
	"../../testdata/stored/v1-betweenness-1.part", "../../testdata/stored/v1-betweenness.checkpoint",
}

func parse(data []byte) (*File, error) { return read(bufio.NewReader(bytes.NewReader(data))) }

func sample(tb testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func TestAnyDamageIsRefused(t *testing.T) {
	for _, path := range samples {
		data := sample(t, path)
		if _, err := parse(data); err != nil {
			t.Fatal(err)
		}
		if _, err := parse(append(slices.Clone(data), 0)); err == nil {
			t.Errorf("%s reads with a byte more", path)
		}
		for k := 0; k < len(data); k += 1 + k/300 { // each byte of the headers, and ever fewer of the sums
			if _, err := parse(data[:k]); err == nil {
				t.Errorf("%s reads when cut to %d bytes", path, k)
			}
			damaged := slices.Clone(data)
			damaged[k] ^= 1 << (k % 8)
			if _, err := parse(damaged); err == nil {
				t.Errorf("%s reads with a bit of byte %d flipped", path, k)
			}
		}
	}
}

func TestLaterVersionIsNamed(t *testing.T) {
	data := sample(t, samples[0])
	data[len(magic)] = 2
	if _, err := parse(data); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Error(err)
	}
}

func TestNamesComeBack(t *testing.T) {
	all := []*graphio.Names{graphio.Numbered(0, 0), graphio.Numbered(0, 3), graphio.Numbered(1, 3)}
	for _, list := range [][]string{{"1", "2", "4"}, {"1", "x", "3"}, {"01", "2", "3"}, {"a\tb", "é", "18446744073709551615"}} {
		names, err := graphio.NewNames(list)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, names)
	}
	for k, names := range all {
		got, err := Pack(names).Unpack()
		if err != nil || got.Len() != names.Len() {
			t.Fatalf("case %d: %v", k, err)
		}
		for v := range uint32(names.Len()) {
			if got.Name(v) != names.Name(v) {
				t.Errorf("%q came back as %q", names.Name(v), got.Name(v))
			}
		}
		for j, other := range all {
			if Pack(names).Equal(Pack(other)) != (j == k) {
				t.Errorf("cases %d and %d compare wrongly", k, j)
			}
		}
	}
}

func FuzzWhatReadsIsWrittenAlike(f *testing.F) {
	for _, path := range samples {
		f.Add(sample(f, path))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := parse(data)
		if err != nil {
			return
		}
		var again bytes.Buffer
		if err := file.Write(&again); err != nil || !bytes.Equal(again.Bytes(), data) {
			t.Errorf("the file changed on being written again, or %v", err)
		}
	})
}
