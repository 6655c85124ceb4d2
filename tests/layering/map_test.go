package layering_test

import (
	"os"
	"path"
	"strings"
	"testing"
)

func TestTheDocsMapEachPackage(t *testing.T) {
	var docs strings.Builder
	for _, page := range []string{"architecture.md", "examples.md"} {
		text, err := os.ReadFile("../../docs/" + page)
		if err != nil {
			t.Fatal(err)
		}
		docs.Write(text)
	}
	for _, pkg := range goList(t, "./...") {
		name := path.Base(pkg) + "`"
		if !strings.Contains(docs.String(), "`"+name) && !strings.Contains(docs.String(), "/"+name) {
			t.Errorf("docs/architecture.md has no line for %s", pkg)
		}
	}
}
