package keyfile

import (
	"regexp"
	"strings"
)

// A spreadsheet runs a cell as a formula if the cell starts with one of these
// characters. An apostrophe in front of the character prevents that.
const formulaCharacters = "=+-@＝＋－＠"

// A spreadsheet that expects semicolons or tabs as delimiters starts a new cell after
// each of them, and after a line break. A formula can therefore start in the middle
// of a cell that Keyledger writes.
var (
	innerFormula        = regexp.MustCompile(`([;\t\r\n][ "]*)('*[-=+@＝＋－＠])`)
	escapedInnerFormula = regexp.MustCompile(`([;\t\r\n][ "]*)'('*[-=+@＝＋－＠])`)
)

// EscapeCell adds apostrophes to text so that a spreadsheet runs no part of it, and
// so that unescapeCell returns exactly the same text.
func EscapeCell(text string) string {
	text = innerFormula.ReplaceAllString(text, "$1'$2")
	if needsLeadingApostrophe(text) {
		return "'" + text
	}
	return text
}

// unescapeCell reverses EscapeCell. It trims a cell that has no escaping apostrophe in front.
func unescapeCell(text string) string {
	if isEscapedCell(text) {
		text = text[1:]
	} else {
		text = strings.TrimSpace(text)
	}

	if strings.Contains(text, "'") {
		text = escapedInnerFormula.ReplaceAllString(text, "$1$2")
	}
	return text
}

// isEscapedCell reports whether text starts with an apostrophe that EscapeCell could have added.
func isEscapedCell(text string) bool {
	return strings.HasPrefix(text, "'") && needsLeadingApostrophe(text)
}

// needsLeadingApostrophe reports whether a spreadsheet would run text as a formula,
// or an import would trim it or take it for a null.
// It ignores the apostrophes that text starts with, so
// that such a text gets one more and survives unescapeCell.
func needsLeadingApostrophe(text string) bool {
	text = strings.TrimLeft(text, "'")
	startsFormula := strings.IndexAny(text, formulaCharacters) == 0
	return startsFormula || text != strings.TrimSpace(text) || isDatabaseNull(text)
}

func isDatabaseNull(text string) bool {
	return text == copyNull || text == "NULL"
}
