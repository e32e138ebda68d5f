package keyfile

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// This file reads dates such as 03/04/2026 and 3.4.26, in which the order of the numbers or the century may be in doubt.

// yearLastDate captures the first number, the separator, the second number and the year.
const yearLastDate = `^(\d{1,2})([-/.]) ?(\d{1,2})[-/.] ?(\d{4}|\d\d)`

var (
	yearLastPattern        = regexp.MustCompile(yearLastDate + `$`)
	startsWithYearLastDate = regexp.MustCompile(yearLastDate + `(\D|$)`)
)

var errDateOrderInDoubt = errors.New("may have the day or the month first: say which with --date-order dmy or --date-order mdy")

// firstYearInDoubt is the lowest two-digit year that can mean 19xx. No key is older
// than the Unix epoch, which zones west of UTC show as the last day of 1969.
const firstYearInDoubt = "69"

// dateEvidence is what a file has shown of the order in its dates.
type dateEvidence struct {
	hasDayFirst, hasMonthFirst bool
	// firstAssumed is the first row in which a date that could be either was read with the day first.
	firstAssumed Position
}

// learnFrom takes a cell of a column that holds times.
func (e *dateEvidence) learnFrom(text string) {
	match := startsWithYearLastDate.FindStringSubmatch(text)
	if match == nil {
		return
	}
	switch onlyPossibleOrder(match[1], match[3]) {
	case dayFirst:
		// In 25.03.04, the first number may be the year.
		e.hasDayFirst = e.hasDayFirst || len(match[4]) == 4
	case monthFirst:
		e.hasMonthFirst = true
	}
}

// checkEarlierRows fails if a date that has been read with the day first has turned out to be in doubt.
func (e *dateEvidence) checkEarlierRows() error {
	if e.firstAssumed.Line == 0 || !e.hasMonthFirst {
		return nil
	}
	return fmt.Errorf("%s: a date %w", e.firstAssumed.Where(), errDateOrderInDoubt)
}

// onlyPossibleOrder returns dayFirst or monthFirst, or "" if both numbers could be the month.
func onlyPossibleOrder(firstDigits, secondDigits string) string {
	// The conversions cannot fail, because the pattern matched one or two digits.
	first, _ := strconv.Atoi(firstDigits)
	second, _ := strconv.Atoi(secondDigits)

	const lastMonth = 12
	switch {
	case first > lastMonth:
		return dayFirst
	case second > lastMonth:
		return monthFirst
	default:
		return ""
	}
}

// chooseDateOrder takes a match of yearLastPattern, and returns dayFirst or monthFirst.
func (p timeParser) chooseDateOrder(match []string) (string, error) {
	first, separator, second, year := match[1], match[2], match[3], match[4]
	if p.DateOrder != "" {
		return p.DateOrder, nil
	}
	// With a two-digit year, the first number could be the year too.
	if len(year) == 2 {
		return "", p.twoDigitYearError(year)
	}
	if order := onlyPossibleOrder(first, second); order != "" {
		return order, nil
	}
	if strings.TrimPrefix(first, "0") == strings.TrimPrefix(second, "0") {
		return dayFirst, nil
	}

	// A date with dots has the day first in the locales that write a decimal comma.
	showsDayFirst := p.dates.hasDayFirst || p.record.decimalComma
	if separator != "." || !showsDayFirst || p.dates.hasMonthFirst {
		return "", errDateOrderInDoubt
	}
	if p.dates.firstAssumed.Line == 0 {
		p.dates.firstAssumed = p.record.position
	}
	return dayFirst, nil
}

// twoDigitYearError names every flag that a date with this year still needs.
func (o *Options) twoDigitYearError(year string) error {
	const orderAdvice = "pass --date-order dmy or --date-order mdy"
	if year < firstYearInDoubt || o.Century != "" {
		return errors.New("has a two-digit year, so the order of its numbers is in doubt: " + orderAdvice)
	}
	return errors.New("has a two-digit year, so the order of its numbers and its century are in doubt: " +
		orderAdvice + ", and --century 1900 or --century 2000")
}

// fullYear takes a year of two or four digits.
func (o *Options) fullYear(year string) (string, error) {
	switch {
	case len(year) == 4:
		return year, nil
	case year < firstYearInDoubt:
		return "20" + year, nil
	case o.Century != "":
		return o.Century[:2] + year, nil
	default:
		return "", errors.New("has a two-digit year that may be in either century: say which with --century 1900 or --century 2000")
	}
}
