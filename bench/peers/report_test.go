package main

import (
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// invented has a win and a loss, for the arithmetic alone.
var invented = results{"bfs": {
	"Enron": {ours: {Value: 0.004}, "parents": {Value: 0.004}, "gap": {Value: 0.002}, "loop": {Value: 0.004}, "prepare": {Value: 1}},
	"NY":    {ours: {Value: 0.001}, "parents": {Value: 0.001}, "gap": {Value: 0.008}, "loop": {Value: 0.004}, "prepare": {Value: 0.07}, "gonum": {1.5, true}},
}}

func TestReport(t *testing.T) {
	got := report(invented)
	for _, want := range []string{
		"| graph | parents, ms | levels, ms | GAP, ms | GAP ÷ parents | GAP ÷ levels | gonum ÷ levels | loop ÷ levels |\n|---|--:|--:|--:|--:|--:|--:|--:|\n" +
			"| NY | 1.00 | 1.00 | 8.00 | 8.00× | 8.00× | 1,500×† | 4.00× |\n| Enron | 4.00 | 4.00 | 2.00 | 0.500× | 0.500× | – | 1.00× |\n",
		"| BFS levels against GAP | 2.00× | 0.500× | Enron | 2 |\n",
		"| BFS levels against gonum | 1,500×† | 1,500×† | NY | 1 |\n",
		"(lower is better) | 2.00× | 4.00× | NY | 2 |\n",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("the report lacks\n%s\nin\n%s", want, got)
		}
	}
}

func TestTheDocumentHasAPlaceForEachTable(t *testing.T) {
	text, err := os.ReadFile(filepath.Join("..", "..", document))
	if err != nil {
		t.Fatal(err)
	}
	once, err := fillIn(string(text), render(invented))
	if err != nil || !strings.Contains(once, "| 1,500×† |") {
		t.Fatalf("the tables are not filled in: %v", err)
	}
	if twice, _ := fillIn(once, render(invented)); twice != once {
		t.Error("filling in twice changes the text")
	}
	if _, err := fillIn(strings.Replace(once, "<!-- end -->", "", 1), render(invented)); err == nil {
		t.Error("a lost marker would swallow the text after it")
	}
}

func TestOneTaskIsRewrittenAlone(t *testing.T) {
	text, err := os.ReadFile(filepath.Join("..", "..", document))
	if err != nil {
		t.Fatal(err)
	}
	before, err := fillIn(string(text), render(invented))
	if err != nil {
		t.Fatal(err)
	}
	after, err := fillIn(before, render(results{"msbfs": {"NY": {ours: {Value: 1}, "singles": {Value: 777}}}}))
	if err != nil || strings.Count(after, "| 777× |") != 2 {
		t.Fatalf("the new ratio is not in its table and in the summary: %v", err)
	}
	if !strings.Contains(after, "| NY | 1.00 | 1.00 | 8.00 |") || !strings.Contains(after, "| BFS levels against GAP | 2.00× |") {
		t.Error("another task's figures are lost")
	}
}

func TestChartShowsWinsAndLosses(t *testing.T) {
	path := filepath.Join(t.TempDir(), "chart.png")
	if err := drawChart(invented, path); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	image, err := png.Decode(file)
	if err != nil {
		t.Fatal(err)
	}
	var win, loss float64
	for y := range image.Bounds().Dy() {
		for x := range image.Bounds().Dx() {
			switch image.At(x, y) {
			case winColor:
				win++
			case lossColor:
				loss++
			}
		}
	}
	if ratio := win / loss; !(ratio > 2.7 && ratio < 3.3) {
		t.Errorf("bars of %v and %v pixels for 8× and 0.5×, want 3 to 1", win, loss)
	}
}

func TestParseGAP(t *testing.T) {
	printed := parseGAP("Source:      7\n   td   3   0.1\nTrial Time:  0.9\nSource:  41\nTrial Time:  0.00025\nVerification:  FAIL\n")
	for label, want := range map[string]float64{"Source": 41, "Trial Time": 0.00025} {
		if got, err := printed.last(1, label, 2); err != nil || !slices.Equal(got, []float64{want}) {
			t.Errorf("%s: %v, %v", label, got, err)
		}
	}
	counts := parseGAP("5 biggest clusters\nThere are 12 components\n34 triangles\n")
	for things, want := range map[string]int64{"components": 12, "triangles": 34} {
		if got, err := counts.count(things); err != nil || got != want {
			t.Errorf("%s: %v, %v", things, got, err)
		}
	}
	if _, err := printed.last(1, "Trial Time", 3); err == nil || !slices.Equal(printed["Verification"], []string{"FAIL"}) {
		t.Errorf("a missing trial or a failed check goes unseen in %v", printed)
	}
}

func TestCheckScores(t *testing.T) {
	want := []float64{0.25, 0}
	if err := checkScores([]float64{0.25 + 1e-16, 0}, want, closenessTolerance); err != nil {
		t.Error(err)
	}
	for _, got := range [][]float64{nil, {0.25}, {0.2500001, 0}, {0.25, 1e-30}} {
		if checkScores(got, want, closenessTolerance) == nil {
			t.Errorf("%v passes for %v", got, want)
		}
	}
}
