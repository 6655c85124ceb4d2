package main

import (
	"fmt"
	"slices"
	"strings"
)

// block is a basic block. Its kind is a value of Block::Kind in program.h.
type block struct {
	kind string
	body []statement
	// branch is the branch that ends the block, if one does.
	branch *statement
	// Lanes go on to taken if the branch's guard holds, and otherwise to next.
	taken, next  *block
	predecessors []*block
}

// kindOf tells whether an instruction makes lanes wait. If so, it starts a block.
func kindOf(opcode string) string {
	switch {
	case opcode == "ret":
		return "Exit"
	case opcode == "bar.sync":
		return "Barrier"
	case strings.Contains(opcode, ".sync"):
		return "Meeting"
	case strings.HasPrefix(opcode, "ld.acquire"):
		return "Poll"
	}
	return "Plain"
}

// cut divides statements into blocks, and returns the first.
func cut(statements []statement) (*block, error) {
	entry, exit := &block{kind: "Plain"}, &block{kind: "Exit"}
	labels := map[string]*block{}
	var branching []*block
	current := entry
	start := func(kind string) {
		current.next = &block{kind: kind}
		current = current.next
	}
	for _, s := range statements {
		isBranch := s.opcode == "bra" || s.opcode == "bra.uni"
		switch kind := kindOf(s.opcode); {
		case s.label != "":
			start("Plain")
			labels[s.label] = current
		case isBranch && len(s.operands) == 1:
			current.branch = &s
			branching = append(branching, current)
			start("Plain")
		case s.guard != "":
			return nil, fmt.Errorf("line %d: only a branch may have a guard", s.line)
		case kind == "Exit":
			current.next = exit
			current = &block{kind: "Plain"}
		case kind == "Plain":
			current.body = append(current.body, s)
		default:
			start(kind)
			current.body = append(current.body, s)
			if kind == "Barrier" {
				start("Plain")
			}
		}
	}
	current.next = exit
	for _, b := range branching {
		b.taken = labels[b.branch.operands[0]]
		if b.taken == nil {
			return nil, fmt.Errorf("line %d: unknown label %s", b.branch.line, b.branch.operands[0])
		}
		if b.branch.guard == "" {
			b.taken, b.next = nil, b.taken
		}
	}
	return entry, nil
}

// order lists the blocks so that only a loop's own branches lead backwards, and
// its exits come after all of it. The stand-in runs the lanes that are furthest
// behind in this order, so lanes that parted meet again as early as they can.
func order(entry *block) []*block {
	var postorder []*block
	seen := map[*block]bool{}
	var visit func(b *block)
	visit = func(b *block) {
		seen[b] = true
		for _, successor := range []*block{b.taken, b.next} {
			if successor == nil {
				continue
			}
			successor.predecessors = append(successor.predecessors, b)
			if !seen[successor] {
				visit(successor)
			}
		}
		postorder = append(postorder, b)
	}
	visit(entry)
	slices.Reverse(postorder)
	return gatherLoops(postorder)
}

// gatherLoops moves the blocks of each loop up behind its head. In reverse
// postorder, the later blocks that lead back to a block are the loop it heads.
func gatherLoops(blocks []*block) (ordered []*block) {
	waiting := map[*block]bool{}
	for _, b := range blocks {
		waiting[b] = true
	}
	for k, head := range blocks {
		if !waiting[head] {
			continue
		}
		waiting[head] = false
		inLoop := map[*block]bool{}
		var walkBack func(b *block)
		walkBack = func(b *block) {
			for _, p := range b.predecessors {
				if waiting[p] {
					waiting[p], inLoop[p] = false, true
					walkBack(p)
				}
			}
		}
		walkBack(head)
		ordered = append(ordered, head)
		if len(inLoop) > 0 {
			loop := slices.DeleteFunc(slices.Clone(blocks[k:]), func(b *block) bool { return !inLoop[b] })
			ordered = append(ordered, gatherLoops(loop)...)
		}
	}
	return ordered
}
