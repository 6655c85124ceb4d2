package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partfile"
	"github.com/boolblas/boolblas/semiring"
)

// maxListed is the number of missing shards that an error names.
const maxListed = 20

func (a *app) mergeCommand() *cobra.Command {
	var f scoreFlags
	c := &cobra.Command{
		Use:   "merge PART...",
		Short: "Join the parts that closeness --shard wrote",
		Long: `Join the parts of one run, and print what closeness would have. The graph is not
needed. Missing, repeated and foreign parts are refused. --top and --convention
are as the shards were given them, unless they are given here.`,
		Example: `  boolblas closeness kron:14 --shard 1/2 -o part1
  boolblas closeness kron:14 --shard 2/2 -o part2
  boolblas merge part1 part2 --top 10`,
		Args: func(c *cobra.Command, args []string) error { return named("PART")(c, args[:min(1, len(args))]) },
	}
	f.register(c)
	a.output.register(c)
	return a.define(c, func(ctx context.Context, paths []string) error {
		if err := a.output.check(paths...); err != nil {
			return err
		}
		start := time.Now()
		total, err := a.mergeParts(ctx, paths, func(h *partfile.Header) {
			if c.Flags().Changed("top") {
				h.Top = uint32(f.top)
			}
			if c.Flags().Changed("convention") {
				h.Convention = f.ranking().Convention
			}
		})
		if err != nil {
			return err
		}
		return a.writePart(ctx, total, start)
	})
}

// mergeParts holds two parts in memory at a time.
func (a *app) mergeParts(ctx context.Context, paths []string, override func(*partfile.Header)) (total *partfile.File, err error) {
	report := a.progress.begin("merging")
	pathOf := map[uint32]string{}
	for k, path := range paths {
		part, err := partfile.ReadFile(path)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		override(&part.Header)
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
	if sources := total.Partial.Sources; sources.Count() < sources.Len() {
		return nil, fmt.Errorf("only %d of %d sources are done: a part is the checkpoint of a run that has not finished",
			sources.Count(), sources.Len())
	}
	return total, nil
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
	case part.Top != total.Top || part.Convention != total.Convention:
		return errors.New("it was made with another --top or --convention; give merge the one that you want")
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
func (a *app) writePart(ctx context.Context, file *partfile.File, start time.Time) (err error) {
	if int(file.Convention) >= len(conventions) {
		return errors.New("the parts ask for a convention that this release does not have; choose one with --convention")
	}
	r := closenessReport{
		scoreFlags: scoreFlags{int(file.Top), conventions[file.Convention]},
		options:    file.Partial.Options(), took: since(start),
	}
	if r.names, err = file.Names.Unpack(); err != nil {
		return err
	}
	if r.sums, err = file.Partial.Centrality(); err != nil {
		return err
	}
	return a.writeCloseness(ctx, r)
}
