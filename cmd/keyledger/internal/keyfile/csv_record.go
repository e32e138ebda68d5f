package keyfile

import (
	"fmt"
	"slices"
	"strings"
)

// isIgnorable reports whether the current record is blank, repeats the header, or is a decoration.
func (r *csvReader) isIgnorable(cells []string) bool {
	return allBlank(cells) || slices.EqualFunc(cells, r.header.titles, equalWhenTrimmed) || decorationLine.Match(r.source.record)
}

// isAnotherHeader reports whether a record has a title of the hash or the secret, and nothing but titles.
// Reading on would take another column for the secrets.
func (r *csvReader) isAnotherHeader(texts []string) bool {
	hasHashOrSecret := false
	for _, text := range texts {
		index := slices.IndexFunc(r.header.titles, func(title string) bool { return equalWhenTrimmed(title, text) })
		col, known := defaultColumnMapper().lookup(text)
		if index >= 0 {
			col = r.columns[index]
		} else if !known {
			return false
		}
		hasHashOrSecret = hasHashOrSecret || col.field == "hash" || col.field == "secret"
	}
	return hasHashOrSecret
}

func equalWhenTrimmed(a, b string) bool {
	return strings.TrimSpace(a) == strings.TrimSpace(b)
}

func isBlank(text string) bool {
	return strings.TrimSpace(text) == ""
}

func allBlank(cells []string) bool {
	for _, text := range cells {
		if !isBlank(text) {
			return false
		}
	}
	return true
}

// newRecord pairs the texts of the current record with the header's columns.
func (r *csvReader) newRecord(texts []string) record {
	// The row and the header may differ in length only by blank cells. A short row
	// is refused because its missing cell may be the one that revokes the key.
	titles := r.header.titles
	commonLength := min(len(texts), len(titles))
	if !allBlank(texts[commonLength:]) || !allBlank(titles[commonLength:]) {
		return r.malformedRecord(fmt.Errorf("the header has %d cells and this row has %d: %s", len(titles), len(texts), r.cellCountAdvice()))
	}

	// Spreadsheets separate cells with semicolons in the locales that write a decimal comma.
	result := record{position: Position{Line: r.source.firstLine}, size: len(r.source.record), decimalComma: r.header.delimiter == ';'}
	result.columns = r.columns[:commonLength]
	result.cells = make([]cell, commonLength)
	for i := range result.cells {
		result.cells[i] = cell{text: texts[i], inTable: true}
	}
	if r.options.Format == FormatUnknown {
		r.addOtherReadings(result.cells, len(texts))
	}
	return result
}

// malformedRecord returns the current record, which could not be split into the header's cells.
func (r *csvReader) malformedRecord(err error) record {
	return record{
		position:  Position{Line: r.source.firstLine},
		size:      len(r.source.record),
		err:       err,
		fragments: tableFragments(r.source.record, r.header.delimiter),
	}
}

func (r *csvReader) cellCountAdvice() string {
	format, delimiter := r.options.Format, r.header.delimiter
	switch {
	case format == FormatUnknown && delimiter == '\t' && slices.Contains(r.source.record, '"'):
		return "if its quotes are part of its text, " + tabFormatAdvice
	case format == FormatCopy && delimiter == '\t':
		return `keep empty cells, and write a tab within a cell as \t`
	case format == FormatCopy:
		return fmt.Sprintf("keep empty cells, and put a backslash before each %q within a cell", delimiter)
	case format == FormatTSV:
		return fmt.Sprintf("keep empty cells, and remove each %q within a cell, because --format tsv has no quotes or escapes", delimiter)
	default:
		return fmt.Sprintf("keep empty cells, and put quotes around a cell that has %q in it", delimiter)
	}
}

// addOtherReadings reads the current record in the other formats. It keeps a reading that gives as many cells.
func (r *csvReader) addOtherReadings(cells []cell, count int) {
	written := string(r.source.exactRecord)
	if texts, ok := splitExactCSV(written, r.header.delimiter); ok && len(texts) == count {
		for i := range cells {
			cells[i].other.csv = &texts[i]
		}
	}

	// A table of one column has no delimiter that would show its format.
	if r.header.delimiter != '\t' && len(r.header.titles) > 1 {
		return
	}
	line := trimLineEnd(written)
	if texts := strings.Split(line, "\t"); len(texts) == count && !strings.Contains(line, "\n") {
		for i := range cells {
			cells[i].other.tsv = &texts[i]
		}
	}
}
