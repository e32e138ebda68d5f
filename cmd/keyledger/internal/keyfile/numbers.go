package keyfile

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// These patterns match what spreadsheets and data frames make of an id that they take for a number.
var (
	// withExponent matches 1.23457E+17 and 1e+05. It leaves out 12e45, which may be hex.
	withExponent = regexp.MustCompile(`^\d([.,]\d+[eE]\+?|[eE]\+)\d+$`)
	// withZeroFraction matches 12.0.
	withZeroFraction = regexp.MustCompile(`^\d+[.,]0+$`)
	// withThousands matches 12,500 and 12.500. It leaves out four groups with dots, which may be an IP address.
	withThousands = regexp.MustCompile(`^[1-9]\d{0,2}(([,'’ \x{a0}\x{202f}]\d{3})+|(\.\d{3}){1,2})([.,]0+)?$`)
	// markedAsText matches '0042 and ="0042", which keep a spreadsheet from dropping the zeros.
	markedAsText = regexp.MustCompile(`^('\d+|=".*")$`)
	// fewerThanFourDigits matches a last_four that has lost its leading zeros.
	fewerThanFourDigits = regexp.MustCompile(`^\d{1,3}$`)
)

// checkNotRespelled refuses free text that a program seems to have read as a number and written back differently.
func checkNotRespelled(col column, value cell) error {
	// A number in JSON meta stays a number, however it is spelled.
	if col.isLiteral || value.wasEscaped || (col.metaMember != "" && value.isJSON) {
		return nil
	}

	// A name or a member of meta can well be "2.0" or "1,000".
	isID := col.field != "name" && col.metaMember == ""
	var cause string
	switch text := value.text; {
	case withExponent.MatchString(text):
		cause = "is a number that a spreadsheet has rounded"
	case markedAsText.MatchString(text):
		cause = "has the marks with which a spreadsheet keeps a number as text"
	case isID && (withZeroFraction.MatchString(text) || withThousands.MatchString(text)):
		cause = "looks like a whole number to which a spreadsheet or a data frame has added a point or a separator"
	case col.field == "last_four" && fewerThanFourDigits.MatchString(text):
		cause = "looks like a number that has lost its leading zeros"
	default:
		return nil
	}
	return fmt.Errorf("%s: %s", cause, respelledNumberAdvice(col))
}

func respelledNumberAdvice(col column) string {
	return "export the column as text, or pass --literal " + shellWord(col.title) + " to keep it as it is written"
}

// Each of these patterns captures the digits of a whole number, with any thousands separators.
// A single point or comma before three digits, as in 1.000, may be a decimal separator
// or a thousands separator, so plainNumber and groupedNumber do not match it.
var (
	// plainNumber matches 1000 and 1000.00.
	plainNumber = regexp.MustCompile(`^\+?(-?\d+)(?:[.,](?:0{1,2}|0{4,}))?$`)
	// groupedNumber matches 1 000, 1'000, 1,000,000 and 1.000.000.
	groupedNumber = regexp.MustCompile(
		`^(\d{1,3}(?:(?:[ '’_\x{a0}\x{202f}]\d{3})+|(?:,\d{3}){2,}|(?:\.\d{3}){2,}))(?:[.,]0{1,2})?$`)
	// singleCommaNumber matches 12,500. It applies only where a comma cannot be a decimal separator.
	singleCommaNumber = regexp.MustCompile(`^([1-9]\d{0,2},\d{3})(?:\.0+)?$`)
)

var thousandsSeparator = regexp.MustCompile(`[^-\d]`)

func parseWholeNumber(text string, decimalComma bool) (int64, bool) {
	match := plainNumber.FindStringSubmatch(text)
	if match == nil {
		match = groupedNumber.FindStringSubmatch(text)
	}
	if match == nil && !decimalComma {
		match = singleCommaNumber.FindStringSubmatch(text)
	}
	if match == nil {
		return 0, false
	}

	number, err := strconv.ParseInt(thousandsSeparator.ReplaceAllString(match[1], ""), 10, 64)
	if err != nil {
		return 0, false
	}
	return number, true
}

// parseScientificNumber reads a whole number with an exponent, such as 1e+05.
func parseScientificNumber(text string) (int64, bool) {
	if !strings.ContainsAny(text, "eE") {
		return 0, false
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || number != math.Trunc(number) {
		return 0, false
	}
	// A spreadsheet writes a number of twelve or more digits with an exponent because it has rounded the number.
	if math.Abs(number) >= 1e11 {
		return 0, false
	}
	return int64(number), true
}

// mayBeRounded reports whether a number with an exponent shows some of its digits and not all, as 1.23457E+07 does.
func mayBeRounded(text string) bool {
	mantissa, exponentText, _ := strings.Cut(strings.ToLower(text), "e")
	_, fraction, _ := strings.Cut(mantissa, ".")
	exponent, _ := strconv.Atoi(exponentText)
	return fraction != "" && len(fraction) < exponent
}
