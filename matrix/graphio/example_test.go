package graphio_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio"
)

func Example() {
	const table = "weight;from;to\n3;Oslo;Rome\n5;Rome;San José\n"
	g, err := graphio.Read(context.Background(), strings.NewReader(table), "flights.csv", graphio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	rome, _ := g.Names.Index("Rome")
	fmt.Println(g.Matrix, "- from Rome to", g.Names.Name(g.Matrix.Row(rome)[0]))
	fmt.Println(g.Notices[0])
	// Output:
	// 3×3 matrix with 2 entries - from Rome to San José
	// flights.csv:1: skipped the header; edges run from "from" to "to" (change with Options.Header, Options.SourceColumn and Options.TargetColumn)
}

func ExampleWrite() {
	ctx := context.Background()
	g, err := graphio.Read(ctx, strings.NewReader("1 2\n2 3\n"), "path", graphio.Options{Undirected: true})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := graphio.Write(ctx, os.Stdout, g, graphio.WriteOptions{Format: graphio.MatrixMarket}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// %%MatrixMarket matrix coordinate pattern symmetric
	// 3 3 2
	// 2 1
	// 3 2
}
