package main

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// kernel is an entry of a module, which has one parameter.
type kernel struct {
	name          string
	parameter     string
	parameterSize int
	maxThreads    int
	statements    []statement
}

// statement is a label or an instruction.
type statement struct {
	line  int
	label string
	// guard is the predicate of a branch, after a "!" if it is negated.
	guard  string
	opcode string
	// operands has the elements of a vector one by one. An address comes first,
	// and its displacement is apart.
	operands     []string
	displacement int64
}

var (
	entryLine       = regexp.MustCompile(`^\.visible \.entry (\w+)\($`)
	parameterLine   = regexp.MustCompile(`^\.param \.align \d+ \.b8 (\w+)\[(\d+)\]$`)
	maxThreadsLine  = regexp.MustCompile(`^\.maxntid (\d+), 1, 1$`)
	instructionLine = regexp.MustCompile(`^(?:@(\S+)\s+)?([a-z][\w.]*)\s*([^;]*);$`)
	// Registers need no declaration here, and those of an inner scope are
	// written before they are read, so scopes may share them.
	ignoredLine = regexp.MustCompile(`^(|[{})]|\.(version|target|address_size|minnctapersm|reg|pragma) .*)$`)
)

func parse(ptx string) ([]*kernel, error) {
	var kernels []*kernel
	for number, line := range strings.Split(ptx, "\n") {
		line, _, _ = strings.Cut(line, "//")
		line = strings.TrimSpace(line)
		if ignoredLine.MatchString(line) {
			continue
		}
		if entry := entryLine.FindStringSubmatch(line); entry != nil {
			kernels = append(kernels, &kernel{name: entry[1]})
			continue
		}
		err := errUnknownLine
		if len(kernels) > 0 {
			err = kernels[len(kernels)-1].parseLine(number+1, line)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w: %s", number+1, err, line)
		}
	}
	return kernels, nil
}

var errUnknownLine = errors.New("unknown directive")

func (k *kernel) parseLine(number int, line string) (err error) {
	if label, ok := strings.CutSuffix(line, ":"); ok {
		k.statements = append(k.statements, statement{line: number, label: label})
		return nil
	}
	if match := instructionLine.FindStringSubmatch(line); match != nil {
		s := statement{line: number, guard: match[1], opcode: match[2]}
		err = s.parseOperands(match[3])
		k.statements = append(k.statements, s)
		return err
	}
	if match := parameterLine.FindStringSubmatch(line); match != nil && k.parameter == "" {
		k.parameter = match[1]
		k.parameterSize, err = strconv.Atoi(match[2])
		return err
	}
	if match := maxThreadsLine.FindStringSubmatch(line); match != nil {
		k.maxThreads, err = strconv.Atoi(match[1])
		return err
	}
	return errUnknownLine
}

func (s *statement) parseOperands(text string) (err error) {
	isSeparator := func(r rune) bool { return strings.ContainsRune(", \t{}|", r) }
	for _, operand := range strings.FieldsFunc(text, isSeparator) {
		if !strings.HasPrefix(operand, "[") {
			s.operands = append(s.operands, operand)
			continue
		}
		base, displacement, displaced := strings.Cut(strings.Trim(operand, "[]"), "+")
		s.operands = append([]string{base}, s.operands...)
		if displaced {
			s.displacement, err = strconv.ParseInt(displacement, 0, 32)
		}
	}
	return err
}

// immediate returns the bits of an integer, or of a float in hexadecimal.
func immediate(text string) (uint64, error) {
	if strings.HasPrefix(text, "0f") || strings.HasPrefix(text, "0d") {
		return strconv.ParseUint(text[2:], 16, 64)
	}
	text = strings.TrimSuffix(text, "U")
	if strings.HasPrefix(text, "-") {
		value, err := strconv.ParseInt(text, 0, 64)
		return uint64(value), err
	}
	return strconv.ParseUint(text, 0, 64)
}
