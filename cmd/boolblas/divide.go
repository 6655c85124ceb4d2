package main

import (
	"context"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partfile"
	"github.com/boolblas/boolblas/internal/split"
)

// sourcesOf returns the sources of a shard, in the order in which to search them.
func (s *session) sourcesOf(ctx context.Context, h partfile.Header) ([]uint32, error) {
	order, err := split.Order(ctx, s.Matrix)
	if err != nil {
		return nil, err
	}
	return split.Share(order, int(h.Shard-1), int(h.Shards)), nil
}
