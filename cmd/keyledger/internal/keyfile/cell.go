package keyfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// cell is one value of a record. A null value has no text.
type cell struct {
	text string
	// isJSON is true if text is a JSON number, boolean, array or object.
	isJSON bool
	// wasEscaped is true if an apostrophe marked the cell as text.
	wasEscaped bool
	// inTable is false for a member of a JSON object. JSON has a null of its own, and no other way to read a string.
	inTable bool
	// other is set only under [FormatUnknown].
	other otherReadings
}

// otherReadings has a cell's text in the formats that could have written its row. A field is nil if its format could not.
type otherReadings struct {
	csv *string
	// tsv is set only if tabs separate the cells. It is also the text that [FormatCopy] would unescape.
	tsv *string
}

// resolveCell returns the cell with the text that the file's author meant. It fails if that is in doubt.
func (b *keyBuilder) resolveCell(col column, value cell) (cell, error) {
	if !value.inTable {
		return b.resolveJSONCell(col, value), nil
	}

	format := b.options.Format
	if format == FormatUnknown && b.conventions.isExport {
		format = FormatSpreadsheet
	}
	switch {
	case format != FormatSpreadsheet && format != FormatUnknown:
		// The other formats keep the text exactly.
	case col.field == "secret":
		// An export never contains a secret, so a secret has not been escaped.
		value.text = strings.TrimSpace(value.text)
	case format == FormatSpreadsheet && isEscapedCell(value.text):
		// An escaped cell is text, even if that text is NULL.
		return cell{text: unescapeCell(value.text), wasEscaped: true}, nil
	default:
		value.text = unescapeCell(value.text)
	}

	isNull, err := b.isNull(col, value, format)
	if err != nil || isNull {
		return cell{}, err
	}
	if format == FormatUnknown && (col.isFreeText() || col.holdsStructure()) {
		if err := b.checkTabReadings(col, value); err != nil {
			return cell{}, err
		}
		if err := b.checkCSVReading(col, value); err != nil {
			return cell{}, err
		}
	}
	return value, nil
}

func (b *keyBuilder) resolveJSONCell(col column, value cell) cell {
	if slices.Contains(b.options.Nulls, value.text) {
		return cell{}
	}

	trimmed := strings.TrimSpace(value.text)
	if col.field == "secret" && !col.isLiteral && trimmed != value.text {
		b.options.Note(fmt.Sprintf("The spaces around a secret are left out. To keep them, pass --literal %s.", shellWord(col.title)))
		value.text = trimmed
	}
	return value
}

// checkTabReadings fails if a cell between tabs has quotes or backslashes that may or may not be part of its text.
func (b *keyBuilder) checkTabReadings(col column, value cell) error {
	if value.other.tsv == nil || b.conventions.quotesCells {
		return nil
	}
	written := *value.other.tsv

	if strings.HasPrefix(written, `"`) {
		return errors.New("starts with a quote, which may be part of its text: " + tabFormatAdvice)
	}
	if !hasOnlyCopyEscapes(written) {
		return nil
	}
	// JSON has backslash escapes of its own, and is rarely valid both ways.
	if unescaped, _ := unescapeCopy(written); col.holdsJSON() && !jsontext.Value(unescaped).IsValid() {
		return nil
	}
	return errors.New("has a backslash, which may be an escape or part of its text: " + tabFormatAdvice)
}

const tabFormatAdvice = "pass --format copy if Postgres's COPY or MySQL wrote the file, " +
	"--format spreadsheet if its cells may be quoted, or --format tsv if it has no quoting and no escapes"

// checkCSVReading fails if reading a cell as a spreadsheet's has changed text that a database may have meant exactly.
func (b *keyBuilder) checkCSVReading(col column, value cell) error {
	if value.other.csv == nil {
		if strings.Contains(value.text, `"`) && col.isFreeText() {
			return errors.New(`is in a row with a stray quote: write a quote within a cell as "", or pass --format spreadsheet to keep it`)
		}
		return nil
	}

	exact := *value.other.csv
	if b.conventions.padsCells || col.holdsStructure() {
		exact = strings.TrimSpace(exact)
	}
	if b.conventions.endsLinesWithCRLF || col.holdsStructure() {
		exact = strings.ReplaceAll(exact, "\r\n", "\n")
	}

	var cause string
	switch {
	case exact == value.text:
		return nil
	case exact != strings.TrimSpace(exact):
		cause = "has spaces around it"
	case strings.Count(exact, "'") > strings.Count(value.text, "'"):
		cause = "has an apostrophe before what a spreadsheet would run as a formula"
	default:
		cause = "has a carriage return or another invisible character at the end or the start of a line"
	}
	return fmt.Errorf("%s, which may be part of its text: pass --format csv to keep the text exactly, or --format spreadsheet to clean it", cause)
}
