package graphalytics

import (
	"maps"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// readProperties takes what a Java properties file says of this graph. Its keys
// are graph.NAME.PROPERTY, and it may describe several graphs.
func (c *Companions) readProperties(t *lines.Reader) error {
	type setting struct {
		value string
		line  int64
	}
	const maxGraphs = 1 << 16
	graphs := map[string]map[string]setting{}
	err := t.Preamble(func(line []byte) (bool, error) {
		key, value := cutProperty(strings.ToLower(string(lines.Trim(line))))
		key, ours := strings.CutPrefix(key, "graph.")
		for _, property := range []string{"directed", "meta.vertices", "meta.edges", "edge-file"} {
			if name, ok := strings.CutSuffix("."+key, "."+property); ok && ours {
				name = strings.TrimPrefix(name, ".")
				if graphs[name] == nil {
					graphs[name] = map[string]setting{}
				}
				graphs[name][property] = setting{value, t.Line}
			}
		}
		if len(graphs) > maxGraphs {
			return false, t.Errorf("more than %d graphs are described", maxGraphs)
		}
		return false, nil
	})
	if err != nil || len(graphs) == 0 {
		return err
	}
	stem, names := input.Stem(t.Base), slices.Sorted(maps.Keys(graphs))
	at := slices.IndexFunc(names, func(name string) bool { return input.BaseName(graphs[name]["edge-file"].value) == stem+".e" })
	if at < 0 {
		at = slices.Index(names, stem)
	}
	if at < 0 && len(names) > 1 {
		return t.ErrorAt(0, "%d graphs are described, and none is called %s or has that edge-file", len(names), input.Show(stem))
	}
	own := graphs[names[max(at, 0)]]
	c.counts.vertices, _ = numeral.Whole([]byte(own["meta.vertices"].value))
	c.counts.edges, _ = numeral.Whole([]byte(own["meta.edges"].value))
	directed, stated := own["directed"]
	c.Directed = directed.value
	if stated && c.Directed != "true" && c.Directed != "false" {
		return t.ErrorAt(directed.line, "%s is neither true nor false", input.Show(c.Directed))
	}
	return nil
}

// cutProperty splits "key = value", "key: value" or "key value".
func cutProperty(line string) (key, value string) {
	at := strings.IndexAny(line, "=: \t")
	if at < 0 {
		return line, ""
	}
	return line[:at], strings.TrimLeft(line[at:], "=: \t")
}
