package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partfile"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/partial"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix/graphio"
	"github.com/boolblas/boolblas/semiring"
)

// maxListed is the number of missing shards that an error names.
const maxListed = 20

func (a *app) mergeCommand() *cobra.Command {
	var f scoreFlags
	var normalized bool
	c := &cobra.Command{
		Use:   "merge PART...",
		Short: "Join the parts that --shard wrote",
		Long: `Join the parts of one run of closeness or betweenness, and print what that command
would have. The graph is not needed. Missing, repeated and foreign parts are
refused. --top, --convention and --normalized are as the shards were given them,
unless they are given here.`,
		Example: `  boolblas closeness kron:14 --shard 1/2 -o part1
  boolblas closeness kron:14 --shard 2/2 -o part2
  boolblas merge part1 part2 --top 10`,
		Args: func(c *cobra.Command, args []string) error { return named("PART")(c, args[:min(1, len(args))]) },
	}
	f.register(c)
	addNormalized(c, &normalized)
	a.output.register(c)
	override := func(part *partfile.File) error {
		_, isCloseness := part.Partial.(partial.Closeness)
		if c.Flags().Changed("top") {
			part.Top = uint32(f.top)
		}
		if c.Flags().Changed("convention") {
			if !isCloseness {
				return usagef("--convention is for closeness, and the parts hold %s", part.Partial.Measure())
			}
			part.Formula = uint8(f.ranking().Convention)
		}
		if c.Flags().Changed("normalized") {
			if isCloseness {
				return usagef("--normalized is for betweenness, and the parts hold closeness")
			}
			part.Formula = betweennessFormula(normalized)
		}
		return nil
	}
	return a.define(c, func(ctx context.Context, paths []string) error {
		if err := a.output.check(paths...); err != nil {
			return err
		}
		start := time.Now()
		total, err := a.mergeParts(ctx, paths, override)
		if err != nil {
			return err
		}
		names, err := total.Names.Unpack()
		if err != nil {
			return err
		}
		return a.writePart(ctx, total, names, start)
	})
}

// mergeParts holds two parts in memory at a time.
func (a *app) mergeParts(ctx context.Context, paths []string, override func(*partfile.File) error) (total *partfile.File, err error) {
	report := a.progress.begin("merging")
	pathOf := map[uint32]string{}
	for k, path := range paths {
		part, err := a.readPart(path)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		if err := override(part); err != nil {
			return nil, err
		}
		if total == nil {
			total = &partfile.File{Header: part.Header, Names: part.Names, Partial: part.Partial.Empty()}
		}
		if err := joinPart(total, part, pathOf[part.Shard]); err != nil {
			return nil, fmt.Errorf("%s does not go with %s: %w", path, paths[0], err)
		}
		pathOf[part.Shard] = path
		report(k+1, len(paths))
	}
	if len(pathOf) < int(total.Shards) {
		return nil, missingShards(pathOf, total.Shards)
	}
	if sources := total.Partial.Done(); sources.Count() < sources.Len() {
		return nil, fmt.Errorf("only %d of %d sources are done: a part is the checkpoint of a run that has not finished",
			sources.Count(), sources.Len())
	}
	return total, nil
}

// readPart refuses a part that does not fit in memory beside the total.
func (a *app) readPart(path string) (*partfile.File, error) {
	if info, err := os.Stat(path); err == nil { // otherwise reading tells why not
		if err := memory.Check("merging "+path, 2*float64(info.Size()), int64(a.common.maxMemory)); err != nil {
			return nil, err
		}
	}
	return partfile.ReadFile(path)
}

// joinPart adds part to total. Twin is the file that had the same shard, if any.
func joinPart(total, part *partfile.File, twin string) error {
	err := absorb(total, part)
	switch {
	case err != nil && !errors.Is(err, semiring.ErrArgument):
		return err
	case part.Shards != total.Shards:
		return fmt.Errorf("it is one of %d shards, not of %d", part.Shards, total.Shards)
	case twin != "":
		return fmt.Errorf("shard %d/%d is repeated: %s holds it too", part.Shard, part.Shards, twin)
	case err != nil:
		return errors.New("their sources overlap; run all shards with one release of boolblas")
	case part.Printing != total.Printing:
		return errors.New("it was made with another --top, --convention or --normalized; give merge the one that you want")
	}
	return nil
}

// absorb adds the sums of part to total, if they are for the same graph and options.
func absorb(total, part *partfile.File) error {
	err := total.Partial.Merge(part.Partial)
	if errors.Is(err, semiring.ErrForeign) { // the kind's name means nothing on a command line
		return errors.New(strings.TrimPrefix(err.Error(), semiring.ErrForeign.Error()+": "))
	}
	if !total.Names.Equal(part.Names) {
		return errors.New("the sums are for another graph, whose vertices have other names")
	}
	return err
}

func missingShards(present map[uint32]string, shards uint32) error {
	var listed []string
	for shard := uint32(1); shard <= shards && len(listed) <= maxListed; shard++ {
		if present[shard] == "" {
			listed = append(listed, strconv.Itoa(int(shard)))
		}
	}
	if len(listed) > maxListed {
		listed[maxListed] = "…"
	}
	return fmt.Errorf("missing %d of the %d parts: shard %s", int(shards)-len(present), shards, strings.Join(listed, ", "))
}

// writePart prints a part that holds each source.
func (a *app) writePart(ctx context.Context, file *partfile.File, names *graphio.Names, start time.Time) error {
	if p, ok := file.Partial.(partial.Betweenness); ok {
		return a.writeBetweennessPart(ctx, p, names, file.Printing, since(start))
	}
	return a.writeClosenessPart(ctx, file.Partial.(partial.Closeness), names, file.Printing, since(start))
}
