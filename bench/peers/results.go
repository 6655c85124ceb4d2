package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"slices"
	"strings"
)

const resultsFile = workDir + "/results.json"

// figure is a measured number. Times are in seconds and sizes in bytes.
type figure struct {
	Value float64
	// Sampled marks a figure that is scaled up from some of the sources.
	Sampled bool `json:",omitempty"`
}

// row holds the figures of one task on one graph, all from one run.
type row map[string]figure

// results holds rows by task and graph.
type results map[string]map[string]row

func (all results) put(task, graph string, r row) {
	if all[task] == nil {
		all[task] = map[string]row{}
	}
	all[task][graph] = r
}

func stored() (results, error) {
	all := results{}
	data, err := os.ReadFile(resultsFile)
	if errors.Is(err, fs.ErrNotExist) {
		return all, nil
	}
	if err == nil {
		err = json.Unmarshal(data, &all)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", resultsFile, err)
	}
	return all, nil
}

func store(task, graph string, r row) error {
	all, err := stored()
	if err != nil {
		return err
	}
	all.put(task, graph, r)
	data, err := json.MarshalIndent(all, "", "\t")
	if err != nil {
		return err
	}
	return os.WriteFile(resultsFile, data, 0o666)
}

// publish rewrites the document's tables and chart from the stored rows of each
// task's own graphs.
func publish() error {
	all, err := stored()
	if err != nil {
		return err
	}
	own := results{}
	for _, t := range tasks {
		for _, graph := range t.graphs {
			if r := all[t.name][graph]; r != nil {
				own.put(t.name, graph, r)
			}
		}
	}
	if len(own) == 0 {
		return fmt.Errorf("%s holds no result for the suite's graphs", resultsFile)
	}
	old, err := os.ReadFile(document)
	if err != nil {
		return err
	}
	text, err := fillIn(string(old), render(own))
	if err != nil {
		return err
	}
	if slices.ContainsFunc(slices.Concat(panels...), func(c comparison) bool { return own[c.task] == nil }) {
		log.Printf("keeping %s: not all of its tasks have stored results", chartFile)
	} else if err := drawChart(own, chartFile); err != nil {
		return err
	}
	return os.WriteFile(document, []byte(text), 0o666)
}

// fillIn puts each section between its markers. What has no new figures stays.
func fillIn(text string, sections []section) (string, error) {
	const end = "<!-- end -->"
	for _, s := range sections {
		start := "<!-- table: " + s.name + " -->\n"
		before, rest, opened := strings.Cut(text, start)
		inside, after, closed := strings.Cut(rest, end)
		if !opened || !closed || strings.Contains(inside, "<!--") {
			return "", fmt.Errorf("%s lacks the markers of table %s", document, s.name)
		}
		switch {
		case s.text == "":
		case s.name == "summary":
			inside = mergeSummaries(inside, s.text)
		default:
			inside = s.text
		}
		text = before + start + inside + end + after
	}
	return text, nil
}

// mergeSummaries takes the line of each headline from fresh, or else from old.
func mergeSummaries(old, fresh string) string {
	lines := slices.Collect(strings.Lines(fresh + old))
	merged := slices.Clone(lines[:2])
	for _, c := range headlines {
		if k := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "| "+c.title+" |") }); k >= 0 {
			merged = append(merged, lines[k])
		}
	}
	return strings.Join(merged, "")
}
