package graphio

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

const nameKey = `<key id="d0" for="node" attr.name="name"/>`

func graphML(keys, direction, body string) string {
	return "<?xml version='1.0'?>\n<graphml>" + keys + "<graph edgedefault='" + direction + "'>\n" + body + "</graph></graphml>"
}

var graphMLCases = []readCase{
	{file: "g", text: graphML("", "directed", `<edge source="a" target = 'b>'/><node id="a"/><node id="b&gt;"></node><!-- <node id="x"/> --><node id="c"/>`), graph: "a>b> c"},
	{file: "g", text: graphML("", "undirected", `<edge source="a" target="b"/><edge source="b" target="c" directed="true"/>`), graph: "a-b b>c"},
	{file: "g", text: graphML("", "directed", `<edge source="a" target="b"/><edge source="b" target="c" directed="false"/>`), graph: "a>b b-c"},
	{file: "g", text: graphML("", "undirected", `<node id="a"><graph edgedefault="directed"><node id="b"/><edge source="b" target="a"/></graph></node>`), graph: "b>a"},
	{file: "g", text: graphML(nameKey, "directed", `<edge source="n1" target="n0"/><node id="n0"><data key="d0">A &amp; <![CDATA[<B>]]></data></node><node id="n1"><data key="d0">Zo&#235;</data></node>`), graph: "Zoë>A & <B>"},
	{file: "g", text: graphML(nameKey, "directed", `<node id="1"><data key="d0">a</data></node>`), graph: "a", notice: "named by their name"},
	{file: "g", text: graphML(nameKey, "directed", `<node id="x"><data key="d0">a</data></node>`), graph: "x"},
	{file: "g", text: graphML(nameKey, "directed", `<node id="n0"><data key="d0">a</data></node><node id="n1"><data key="d0">a</data></node>`), graph: "n0 n1", notice: "some have the same name"},
	{file: "g", text: graphML(`<key id="d" for="node" yfiles.type="nodegraphics"/>`, "directed", `<node id="n0"><data key="d"><y:S><y:NodeLabel>a<y:M/> </y:NodeLabel></y:S></data></node>`), graph: "a"},
	{file: "g", text: graphML("", "directed", `<node id="a"/><edge source="a" target="b"/>`), graph: "a>b", notice: `"b", which is not listed`},
	{file: "g", text: "<?xml version='1.0' encoding='windows-1251'?><!DOCTYPE graphml SYSTEM 'x.dtd'><g:graphml><g:graph><g:node id='\xdf'/></g:graph></g:graphml>", graph: "Я", notice: "no edgedefault"},
	{file: "g", text: "<graphml><graph edgedefault='directed'><node id='a'/></graph>\n<graph><node id='b'/></graph></graphml>", graph: "a", notice: "g:2: another graph"},

	{file: "g", text: "<graphml>\n<graph edgedefault='directed'><node id='a'/>", err: "the file ends early, inside <graph>"},
	{file: "g", text: "<graphml>\n<graph edgedefault='directed'><node id='a", err: "g:2: the file ends early"},
	{file: "g", text: graphML("", "directed", `<node id="a">`), err: `g:3: the end tag "graph"`},
	{file: "g", text: graphML("", "directed", `<node id=a/>`), err: "not a valid XML tag"},
	{file: "g", text: graphML("", "directed", `<node id="a&b"/>`), err: "&amp;"},
	{file: "g", text: graphML("", "directed", `<node/>`), err: "empty name"},
	{file: "g", text: graphML("", "directed", `<edge source="a"/>`), err: "lacks its source or its target"},
	{file: "g", text: graphML("", "directed", `<hyperedge/>`), err: "hyperedge"},
	{file: "g", text: graphML("", "both", ""), err: "neither directed nor undirected"},
	{file: "g", text: graphML("", "directed", "") + graphML("", "directed", ""), err: "a second XML document"},
	{file: "g.graphml", text: "1 2\n", err: "g.graphml:1: "},
}

var gexfCases = []readCase{
	{file: "g", text: `<gexf><graph><nodes><node id="a" label="A"/><node id="b"/><node id="c"/></nodes><edges><edge source="a" target="b"/></edges></graph></gexf>`, graph: "a-b c"},
	{file: "g", text: `<gexf><graph defaultedgetype="directed"><edges><edge source="a" target="b"/><edge source="b" target="c" type="mutual"/></edges></graph></gexf>`, graph: "a>b b-c"},
	{file: "g", text: `<gexf><graph><nodes><node id="0" label="A"><nodes><node id="1" label="B"/></nodes></node></nodes><edges><edge source="1" target="0" type="directed"/></edges></graph></gexf>`, graph: "B>A", notice: "named by their label"},
	{file: "g", text: `<gexf><graph mode="dynamic"><nodes><node id="0" label="0" end="3"/></nodes></graph></gexf>`, options: Options{Format: GEXF}, graph: "0", notice: "a dynamic graph"},
	{file: "g", text: `<gexf><graph><nodes><node id="0"><spells><spell start="1"/></spells></node></nodes></graph></gexf>`, err: "Options.Format=gexf"},
	{file: "g", text: `<gexf><graph defaultedgetype="x"/></gexf>`, err: "is not directed, undirected or mutual"},
	{file: "g", text: `<gexf><meta/></gexf>`, err: "no <graph>"},
}

var gmlCases = []readCase{
	{file: "g", text: "Creator \"x\"\n# note\ngraph\n[\n node [ id 5 graphics [ id 9 ] ] node [ id 2 ] node [id 7]\n edge [ source 5 target +2 ] ]", graph: "2-5 7"},
	{file: "g", text: `graph [ edge [ source 1 target 0 ] node [ id 0 label "a &#34;[&amp;" name "x" ] node [ id 1 label "b" name "y" ] directed 1 ]`, graph: `b>a "[&`},
	{file: "g", text: "Creator \"igraph version 1\"\ngraph [ node [ id 0 label \"a\" name \"x\" ] ]", graph: "x"},
	{file: "g", text: `graph [ node [ id 0 label "a" ] node [ id 1 ] ]`, graph: "0 1", notice: "only 1 of 2 have a label"},
	{file: "g", text: `graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 directed 1 ] ]`, graph: "0>1"},
	{file: "g", text: "graph [ ]\ngraph [ node [ id 0 ] ]", graph: "", notice: "g:2: another graph"},
	{file: "g", text: "graph [\n node [ id 0 ]", err: "ends early"},
	{file: "g", text: "graph [\n node [ id 0 ] node [ id 0 ] ]", err: `g:2: two nodes have the id "0"`},
	{file: "g", text: "graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", err: `"1", which is no node's id`},
	{file: "g", text: "graph [ node [ id ] ]", err: "has no value"},
	{file: "g.gml", text: "1 2\n", err: "expected a GML key"},
}

var dotCases = []readCase{
	{file: "g", text: "/* a */ // b\n# c\nstrict DiGraph \"G 1\" {\n rankdir=LR; node [shape=box]\n a -> b -> c [w=1e-5, l=\"]\"][x=y]\n d\n}", graph: "a>b b>c d"},
	{file: "g", text: "graph{a--b;-1.5--é_2}", graph: "-1.5-é_2 a-b"},
	{file: "g", text: "digraph { \"a \\\"x\" + \"\\\ny\":p:n -> <<b>B</b>> -> \"node\" }", graph: `<b>B</b>>node a "xy><b>B</b>`},
	{file: "g", text: "digraph { a -> {b; c -> d} -> e; f, g -> a }", graph: "a>b a>c a>d b>e c>d c>e d>e f>a g>a"},
	{file: "g", text: "digraph { subgraph s { a } b; subgraph s { c } -> d }", graph: "a>d b c>d"},
	{file: "g", text: "digraph { 0 [name=a]; 1 [name=\"b c\"]; 0 -> 1 [name=x] }", graph: "a>b c", notice: "named by their name"},
	{file: "g", text: "digraph { a [label=X]; a -> b [dir=both] }", graph: "a>b", notice: "only changes how an edge is drawn"},
	{file: "g", text: "graph { a } graph { b }", graph: "a", notice: "another graph"},
	{file: "g", text: "graph {\n a -> b }", err: "g:2: \"->\" in a graph of the other kind"},
	{file: "g", text: "digraph { a-b -> c }", err: `found "-"`},
	{file: "g", text: "digraph { a -> b", err: "ends early"},
	{file: "g", text: "digraph { a [label=\"x }", err: "ends early"},
}

var jsonCases = []readCase{
	{file: "g", text: `{"links": [{"source": 2, "target": "b", "Source": 9}], "graph": {"type": "x"}, "nodes": [{"id": 2}, {"id": "b"}, {"id": "\u00e9"}], "directed": false}`, graph: "2-b é"},
	{file: "g", text: `{"directed": true, "graph": {"directed": false}, "nodes": [{"id": [0, "a"]}, {"id": [1,2]}], "edges": [{"source": [0,"a"], "target": [1, 2]}]}`, graph: "(0, 'a')>(1, 2)"},
	{file: "g", text: `{"directed": true, "nodes": [{"id": "a"}, {"id": "b"}], "adjacency": [[{"id": "b"}], []]}`, graph: "a>b"},
	{file: "g", text: `{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 1, "target": 0}]}`, graph: "b>a c", notice: "read as directed"},
	{file: "g", text: `{"directed": true, "nodes": [{"name": "a"}, {"name": "a"}], "links": [{"source": 1, "target": 0}]}`, graph: "1>0", notice: "by their places"},
	{file: "g", text: `{"directed": true, "nodes": [{"id": 1, "label": "a"}, {"id": 2, "label": "b"}], "edges": [{"from": 1, "to": 2}]}`, graph: "a>b", notice: "by their label"},
	{file: "g", text: `{"elements": [{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"id": "e", "source": "a", "target": "b"}}]}`, graph: "a>b", notice: "read as directed"},
	{file: "g", text: `{"graph": {"directed": false, "nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}`, graph: "a-b"},
	{file: "g", text: `{"options": {"type": "undirected"}, "nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"source": "a", "target": "b"}]}`, graph: "a-b"},
	{file: "g", text: `[{"source": "a", "target": {"id": "b"}}]`, options: Options{Undirected: true}, graph: "a-b"},
	{file: "g", text: `{"a": ["b"], "b": []}`, err: "not a node-link graph"},
	{file: "g", text: "[[1, 2]]", err: "not a node-link graph"},
	{file: "g", text: `{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}`, err: `"b", which is no node's id`},
	{file: "g", text: `{"nodes": [{"id": "a"}], "links": [{"source": 0, "target": 1}]}`, err: "nor a place among the 1 nodes"},
	{file: "g", text: "{\"links\": [\n{\"source\": 1, \"target\": 2},\n{\"source\": 1", err: "the JSON ends early"},
	{file: "g", text: "{\"links\": []}\n{}", err: "more JSON follows"},
}

var pajekCases = []readCase{
	{file: "g", text: "% note\n*Network x\n*Vertices 4\n2 b 0.1 0.2 box\n1 \"#a &#34;1\" 0 0\n3 c\n4 d\n*Arcs :1 \"r\"\n1 2 1.5 c Blue\n*edges\n2 3\n", graph: `#a "1>b b-c d`},
	{file: "g", text: "*Vertices 4\n*Arcslist\n1 2 -3\n*Edgeslist\n2 3\n", graph: "1>2 1>3 2-3 4"},
	{file: "g", text: "*Vertices 2\n1 a\n2 a\n*Matrix\n0 1\n0 0\n", graph: "1>2", notice: "the same label"},
	{file: "g", text: "Two modes\n*Vertices 3 1\n*Matrix\n0 1\n", graph: "1-3 2", notice: "as a title"},
	{file: "g", text: "*Vertices 2\n*Arcs\n1 2\n*Partition p\n*Vertices 2\n1\n1\n", graph: "1>2", notice: "g:4: the first network ends here"},
	{file: "g", text: "*Vertices 2\n*Arcs\n1 3\n", err: "g:3: vertex 3 is outside"},
	{file: "g", text: "*Vertices 2\n*Matrix\n0 1\n", err: "the matrix ends early"},
	{file: "g", text: "*Vertices 2\n*Links\n", err: "is not known"},
}

var dlCases = []readCase{
	{file: "g", text: "dl n=3 format=fullmatrix\nlabels:\na,b\n\"c d\"\ndata:\n0 1 0 0\n0 1\n0 0 0\n", graph: "a>b b>c d"},
	{file: "g", text: "DL N = 2\nlabels embedded\ndata:\na b\nB 1 0\na 0 0\n", graph: "b>a"},
	{file: "g", text: "DL n=3\nformat = edgelist1\ndata:\n1 2 0.5\n", graph: "1>2 3"},
	{file: "g", text: "DL n=3, format=nodelist1\nlabels embedded:\ndata:\na b c\n", graph: "a>b a>c"},
	{file: "g", text: "DL n=2\ndata:\n0 1\n", err: "ends early"},
	{file: "g", text: "DL nr=2 nc=3\ndata:\n", err: "only one square matrix"},
	{file: "g", text: "DL n=2 format=upperhalf\ndata:\n", err: "cannot be read"},
}

func TestGraphML(t *testing.T) { checkAll(t, graphMLCases) }
func TestGEXF(t *testing.T)    { checkAll(t, gexfCases) }
func TestGML(t *testing.T)     { checkAll(t, gmlCases) }
func TestDOT(t *testing.T)     { checkAll(t, dotCases) }
func TestJSON(t *testing.T)    { checkAll(t, jsonCases) }
func TestPajek(t *testing.T)   { checkAll(t, pajekCases) }
func TestDL(t *testing.T)      { checkAll(t, dlCases) }

// documents holds a path of n edges in each format that has an end mark, on one line.
func documents(n int) map[Format]string {
	return map[Format]string{
		GraphML: graphML("", "directed", rows(`<edge source="%d" target="%d"/>`, 0, n)),
		GEXF:    `<gexf><graph defaultedgetype="directed"><edges>` + rows(`<edge source="%d" target="%d"/>`, 0, n) + "</edges></graph></gexf>",
		GML:     "graph [ directed 1 node [ id 0 ] " + rows("edge [ source %d target %d ] node [ id %[2]d ] ", 0, n) + "]",
		DOT:     "digraph {" + rows(`%d -> "%d";`, 0, n) + "}",
		JSON:    `{"directed": true, "links": [{"source": 0, "target": 1}` + rows(`,{"source": %d, "target": %d}`, 1, n) + "]}",
	}
}

func TestDocumentsKeepTheOrderOfTheirVertices(t *testing.T) {
	for _, text := range []string{"graph { z -- y; x -- w, v; u -- { t } -- s; r }", graphML("", "directed", `<edge source="z" target="y"/><node id="x"/><node id="z"/>`)} {
		names := allNames(must(Read(t.Context(), stream(text), "g", Options{})))
		slices.Reverse(names)
		if !slices.IsSorted(names) {
			t.Errorf("%s: reversed, the names are %q", text, names)
		}
	}
}

func TestDocumentsLongerThanABuffer(t *testing.T) {
	const n = 25_000
	for format, text := range documents(n) {
		readCase{file: string(format), text: text, graph: chain(0, n)}.check(t)
	}
}

func TestDocumentsInOtherEncodings(t *testing.T) {
	for format, text := range documents(2) {
		readCase{file: string(format), text: "\xef\xbb\xbf\r\n" + text + "\r\n", graph: chain(0, 2)}.check(t)
		readCase{file: string(format), text: "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00", graph: chain(0, 2)}.check(t)
	}
}

func TestCutDocumentsAreRefused(t *testing.T) {
	for format, text := range documents(2) {
		for at := 1; at < len(text); at++ {
			if g, err := Read(t.Context(), stream(text[:at]), "g", Options{Format: format}); err == nil {
				t.Errorf("%q: got %s", text[:at], describe(g))
			}
		}
	}
}

// npy returns a NumPy array of one dimension.
func npy[T int32 | int64 | float64 | byte](kind string, values ...T) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d,), }\n", kind, len(values))
	return "\x93NUMPY\x01\x00" + string(must(binary.Append(append([]byte{byte(len(header)), 0}, header...), le, values)))
}

func shaped(array, from, to string) string { return strings.Replace(array, from+", }", to+"}", 1) }

// npzOf takes the form, the shape, two arrays of indices, and the values.
func npzOf(arrays [5]string) string {
	return zipOf("format.npy", arrays[0], "shape.npy", arrays[1], "data.npy", arrays[4],
		"indptr.npy", arrays[2], "row.npy", arrays[2], "offsets.npy", arrays[2], "indices.npy", arrays[3], "col.npy", arrays[3])
}

func sparse(form string, first, second []int32, data string) [5]string {
	return [5]string{npy("|S3", []byte(form)...), npy[int64]("<i8", 3, 3), npy("<i4", first...), npy("<i4", second...), data}
}

var npzCases = []struct {
	readCase
	arrays [5]string
}{
	{readCase{graph: "0>1 2>0"}, sparse("csr", []int32{0, 1, 1, 2}, []int32{1, 0}, npy[byte]("|b1", 1, 1))},
	{readCase{graph: "0>2 1>0"}, sparse("csc", []int32{0, 1, 1, 2}, []int32{1, 0}, npy[byte]("|b1", 1, 1))},
	{readCase{graph: "0>1 1>2", notice: "store a zero are edges: 1"}, sparse("coo", []int32{0, 1}, []int32{1, 2}, npy("<f8", 2, math.Copysign(0, -1)))},
	{readCase{graph: "0>1 2", notice: "left out", options: Options{DropZeros: true}}, sparse("coo", []int32{0, 1}, []int32{1, 2}, npy[int32]("<i4", math.MinInt32, 0))},
	{readCase{graph: "0>1 2"}, sparse("dia", []int32{1}, nil, shaped(npy[byte]("|u1", 9, 9, 0), "(3,)", "(1, 3)"))},
	{readCase{err: "(1, 3) is outside"}, sparse("coo", []int32{1}, []int32{3}, npy[byte]("|b1", 1))},
	{readCase{err: "indptr.npy falls"}, sparse("csr", []int32{0, 2, 1, 2}, []int32{1, 0}, npy[byte]("|b1", 1, 1))},
	{readCase{err: "data.npy ends early"}, sparse("csr", []int32{0, 1, 1, 2}, []int32{1, 0}, npy[byte]("|b1", 1))},
	{readCase{err: "not an array of plain numbers"}, sparse("coo", nil, nil, npy[byte]("|O"))},
}

func TestNPZ(t *testing.T) {
	for _, c := range npzCases {
		c.file, c.text = "g", npzOf(c.arrays)
		c.check(t)
	}
	readCase{file: "g", text: zipOf("arr_0.npy", npy[byte]("|b1", 1)), err: "not a sparse matrix"}.check(t)
}
