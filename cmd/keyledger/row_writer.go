package main

import (
	"errors"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

var errCSVAndJSON = errors.New("--csv and --json cannot be used together")

// rowWriter writes the rows of a report or an export in one format.
type rowWriter[Row any] interface {
	Write(row Row) error
	Flush() error
}

// jsonLinesWriter is the rowWriter that prints each row as a line of JSON. Its terminal must be in JSON mode.
type jsonLinesWriter[Row, Line any] struct {
	terminal *terminal.Terminal
	toLine   func(Row) Line
}

func newJSONLinesWriter[Row, Line any](term *terminal.Terminal, toLine func(Row) Line) rowWriter[Row] {
	return jsonLinesWriter[Row, Line]{terminal: term, toLine: toLine}
}

func (w jsonLinesWriter[Row, Line]) Write(row Row) error {
	return w.terminal.PrintResult(w.toLine(row), "")
}

func (jsonLinesWriter[Row, Line]) Flush() error { return nil }
