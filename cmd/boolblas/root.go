package main

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by -ldflags "-X main.version=…".
var version string

func versionText() string {
	text := version
	if info, ok := debug.ReadBuildInfo(); ok && text == "" {
		text = info.Main.Version
	}
	if text == "" {
		text = "(devel)"
	}
	return fmt.Sprintf("%s (%s, %s/%s)", text, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

const graphHelp = `GRAPH is a file, - for standard input, or a generator: kron:SCALE, urand:SCALE,
rgg:SCALE, grid:WxH or grid:WxHxD. Vertices are named as the file names them.`

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "boolblas",
		Short: "Graph traversal as linear algebra over bits",
		Long: "Graph traversal as linear algebra over bits, on a CPU or on NVIDIA GPUs.\n\n" + graphHelp + `
Results go to standard output; summaries, notices and progress to standard error.`,
		Example: `  boolblas closeness kron:16 --top 10
  boolblas bfs roads.mtx --source 1 -o levels.tsv`,
		Version:       versionText(),
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(c *cobra.Command, _ []string) error {
			fmt.Fprintln(c.ErrOrStderr(), c.UsageString())
			return usagef("name a command")
		},
	}
	cobra.EnableCommandSorting = false
	a.common.register(root)
	root.AddCommand(
		a.bfsCommand(), a.msbfsCommand(), a.pathCommand(), a.closenessCommand(), a.betweennessCommand(), a.mergeCommand(),
		a.componentsCommand(), a.coresCommand(), a.trianglesCommand(), a.eccentricityCommand(), a.diameterCommand(),
		a.infoCommand(), a.convertCommand(), a.benchCommand(), a.backendsCommand(), a.selftestCommand(),
	)
	root.InitDefaultCompletionCmd()
	for _, c := range root.Commands() {
		if c.Name() == "completion" {
			c.Example = "  source <(boolblas completion bash)"
			c.RunE = func(*cobra.Command, []string) error { return usagef("name a shell: bash, zsh, fish or powershell") }
		}
	}
	return root
}

// action is the body of a command.
type action func(ctx context.Context, args []string) error

// define gives c its body, and what each command does before that.
func (a *app) define(c *cobra.Command, do action) *cobra.Command {
	c.RunE = func(c *cobra.Command, args []string) error {
		a.started = true
		if err := a.common.apply(c); err != nil {
			return err
		}
		a.limitGarbage()
		return do(c.Context(), args)
	}
	return c
}

// onGraph gives c the argument and flags of a command that turns one graph into one table.
func (a *app) onGraph(c *cobra.Command) *cobra.Command {
	c.Args = named("GRAPH")
	c.Long += "\n\n" + graphHelp
	a.output.register(c)
	a.reader.register(c)
	return c
}

// defineOnGraph is define for such a command, which checks its output first.
func (a *app) defineOnGraph(c *cobra.Command, do func(ctx context.Context, path string) error) *cobra.Command {
	return a.define(a.onGraph(c), func(ctx context.Context, args []string) error {
		if err := a.output.check(args[0]); err != nil {
			return err
		}
		return do(ctx, args[0])
	})
}

// named accepts one argument for each name.
func named(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s is missing", names[len(args)])
		case len(args) > len(names):
			return fmt.Errorf("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}
