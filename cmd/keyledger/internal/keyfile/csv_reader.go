package keyfile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

var (
	// decorationLine matches the rule that psql draws under its header, the row
	// count that psql prints after the last row, and a Markdown code fence.
	decorationLine = regexp.MustCompile(`^\s*([-+|: ]*---[-+|: ]*|\(\d+ rows?\)|\x60{3}\w*)\s*$`)
	// spacesAfterQuotedCell matches a quoted cell, and any spaces between it and the next delimiter.
	// It captures the cell and the delimiter.
	spacesAfterQuotedCell = regexp.MustCompile(`((?:"[^"]*")+)(?: +([,;\t|\n]))?`)
)

var errUnclosedQuote = errors.New("a quote is not closed where its cell ends")

// csvReader reads a table with any of the usual delimiters, in any [Format].
type csvReader struct {
	options *Options
	header  header
	columns []column
	source  *recordSource
	parser  *csv.Reader
}

// newCSVReader finds the header among firstLines, which were peeked from lines, and consumes it.
func newCSVReader(lines *lineReader, firstLines [][]byte, mapper columnMapper, options *Options) (*csvReader, error) {
	header, err := findHeader(firstLines, mapper)
	if err != nil {
		return nil, err
	}
	columns, err := mapper.mapTitles(header.titles)
	if err != nil {
		return nil, fmt.Errorf("line %d: %w", header.line, err)
	}

	if err := mapper.checkFlagsMatched(); err != nil {
		return nil, fmt.Errorf("line %d: %w", header.line, err)
	}

	linesAboveHeader := firstLines[:header.line-1]
	if slices.ContainsFunc(linesAboveHeader, hasContent) {
		options.Note(fmt.Sprintf("The header is on line %d. What is above it is left out.", header.line))
	}
	lines.skipPeeked(header.line)

	source := &recordSource{lines: lines}
	return &csvReader{
		options: options,
		header:  header,
		columns: columns,
		source:  source,
		parser:  newCSVParser(source, header.delimiter),
	}, nil
}

// hasContent reports whether a line has anything other than delimiters and spaces.
func hasContent(line []byte) bool {
	return len(bytes.Trim(line, ",;\t \n")) > 0
}

func newCSVParser(r io.Reader, delimiter rune) *csv.Reader {
	parser := csv.NewReader(r)
	parser.Comma = delimiter
	parser.FieldsPerRecord = -1 // newRecord checks the number of cells.
	// A tab counts as a space, so in a tab-separated file trimming would remove the empty cells.
	parser.TrimLeadingSpace = delimiter != '\t'
	return parser
}

// splitLeniently splits a line into cells, and tolerates stray quotes. That is safe
// only within one line: across lines, a stray quote would swallow the rows after it.
func splitLeniently(line []byte, delimiter rune) []string {
	line = spacesAfterQuotedCell.ReplaceAll(line, []byte("$1$2"))
	parser := newCSVParser(bytes.NewReader(line), delimiter)
	parser.LazyQuotes = true
	cells, _ := parser.Read() // An empty line gives io.EOF and no cells.
	return cells
}

func (r *csvReader) next() (record, error) {
	for {
		texts, err := r.readCells()
		if errors.Is(err, errUnclosedQuote) || errors.Is(err, errLoneBackslash) {
			return r.malformedRecord(err), nil
		}
		if err != nil {
			return record{}, err
		}
		if r.isIgnorable(texts) {
			continue
		}
		if r.isAnotherHeader(texts) {
			return record{}, fmt.Errorf("line %d: a second header starts here, with other columns: import each table from a file of its own",
				r.source.firstLine)
		}
		return r.newRecord(texts), nil
	}
}

var errLoneBackslash = errors.New(`it ends in a backslash: write a line break within a cell as \n`)

// readCells returns the texts of the next record's cells.
func (r *csvReader) readCells() ([]string, error) {
	r.source.startRecord()
	if r.options.Format == FormatCopy || r.options.Format == FormatTSV {
		return r.readUnquotedLine()
	}

	texts, err := r.readQuotedRecord()
	if errors.Is(err, errUnclosedQuote) {
		return nil, r.unclosedQuoteError()
	}
	if err != nil {
		return nil, err
	}

	if r.options.Format == FormatUnknown && r.quoteMayHideRows() {
		return nil, fmt.Errorf("line %d: a quote opens here and closes on line %d, but each of these lines also looks like a row: %s",
			r.source.firstLine, r.source.lines.lineNumber, r.quoteAdvice())
	}
	if r.options.Format != FormatCSV || r.isIgnorable(texts) {
		return texts, nil
	}
	texts, ok := splitExactCSV(string(r.source.exactRecord), r.header.delimiter)
	if !ok {
		return nil, r.unclosedQuoteError()
	}
	return texts, nil
}

func (r *csvReader) readUnquotedLine() ([]string, error) {
	if err := r.source.loadLine(); err != nil {
		return nil, err
	}

	line := trimLineEnd(string(r.source.exactRecord))
	// The header of a concatenated file may start with a byte-order mark, which only the tidy line lacks.
	tidyCells := strings.Split(trimLineEnd(string(r.source.record)), string(r.header.delimiter))
	if line == copyEnd || r.isIgnorable(tidyCells) {
		return nil, nil
	}
	if r.options.Format == FormatTSV {
		return strings.Split(line, string(r.header.delimiter)), nil
	}

	texts, ok := splitCopy(line, r.header.delimiter)
	if !ok {
		return nil, errLoneBackslash
	}
	return texts, nil
}

// quoteMayHideRows reports whether the current record has several lines, each with enough cells to be a
// row. A program that does not quote writes such lines when one name starts with a quote and another ends with one.
func (r *csvReader) quoteMayHideRows() bool {
	if r.source.lines.lineNumber == r.source.firstLine {
		return false
	}
	for line := range bytes.Lines(r.source.record) {
		if hasContent(line) && bytes.Count(line, []byte{byte(r.header.delimiter)}) < len(r.header.titles)-1 {
			return false
		}
	}
	return true
}

func (r *csvReader) unclosedQuoteError() error {
	lastLine := r.source.lines.lineNumber
	if lastLine > r.source.firstLine {
		return fmt.Errorf("%w, so nothing up to line %d could be read: %s", errUnclosedQuote, lastLine, r.quoteAdvice())
	}
	return fmt.Errorf("%w: %s", errUnclosedQuote, r.quoteAdvice())
}

func (r *csvReader) quoteAdvice() string {
	if r.header.delimiter == '\t' {
		return tabFormatAdvice
	}
	return `write a quote within a cell as "" and pass --format csv, or pass --format tsv if the file has no quoting`
}

// readQuotedRecord returns the cells of the next record. It parses strictly first, and
// falls back to lenient parsing for a malformed record that is on a single line.
func (r *csvReader) readQuotedRecord() ([]string, error) {
	cells, err := r.parser.Read()
	if r.source.err != nil {
		return nil, r.source.err
	}
	if _, malformed := errors.AsType[*csv.ParseError](err); malformed {
		return r.reparseLeniently()
	}
	if err != nil {
		return nil, err
	}
	return cells, nil
}

func (r *csvReader) reparseLeniently() ([]string, error) {
	spansLines := r.source.lines.lineNumber > r.source.firstLine
	if spansLines {
		return nil, errUnclosedQuote
	}

	cells := splitLeniently(r.source.record, r.header.delimiter)
	// If a quote is still open at the end of the line, the last cell includes the line break.
	if len(cells) == 0 || strings.HasSuffix(cells[len(cells)-1], "\n") {
		return nil, errUnclosedQuote
	}
	return cells, nil
}
