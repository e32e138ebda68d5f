package keyfile

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // A container may have no time zone files.

	"github.com/keyledger/keyledger/domain"
)

var errNotATime = errors.New("must be a time, such as 2026-03-03T09:15:00Z")

// These patterns apply to text that is in upper case and has single spaces.
var (
	// neverPattern matches the ways to say that there is no time. Go and MySQL write a missing time as a zero date.
	neverPattern = regexp.MustCompile(`^(NEVER|INFINITY|0001-01-01.*|0000-00-00.*)$`)

	// unixSecondsPattern captures the whole seconds of a Unix time, and the digits of their fraction.
	// It also matches the end of the year 9999, which many systems store for "never". As milliseconds, that would be 1978.
	unixSecondsPattern = regexp.MustCompile(`^(\d{9,10}|253402\d{6})(?:\.(\d+))?$`)
	// unixMillisecondsPattern captures the whole milliseconds of a Unix time.
	unixMillisecondsPattern = regexp.MustCompile(`^(\d{12,13})(?:\.0+)?$`)

	// dayNumberPattern matches the number of days since 1900, with which a spreadsheet stores a time.
	dayNumberPattern = regexp.MustCompile(`^\d{5}([.,]\d+)?$`)

	// dateTimePattern matches a date with a time of day and an optional zone.
	dateTimePattern = regexp.MustCompile(`^(.+?)` + // 1: the date
		`(?:T|,? +|,? AT )` +
		`(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?)` + // 2: the time of day
		` ?([AP]M)?` + // 3: AM or PM
		` ?(Z|UTC|GMT)?` + // 4: a name for UTC
		` ?([-+]\d\d(?::?\d\d)?)?` + // 5: the offset from UTC
		`( [A-Z]+| \(.*\))?$`) // 6: the name of another zone

	weekdayPrefix = regexp.MustCompile(`^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? `)
)

var (
	dateLayouts = []string{
		"2006-1-2", "2006/1/2", "2006.1.2", "20060102",
		"2 Jan 2006", "2 January 2006", "2-Jan-2006", "Jan 2 2006", "January 2 2006",
	}
	timeOfDayLayouts = []string{"15:04:05", "15:04", "3:04:05PM", "3:04PM"}
	offsetLayouts    = []string{"-07", "-0700", "-07:00"}
)

// timeParser reads the times of one record.
type timeParser struct {
	*Options
	dates  *dateEvidence
	record *record
}

// parseTime reads a time in any of the supported formats. It returns the zero time for a word such as "never".
func (p timeParser) parseTime(text string) (time.Time, error) {
	// RFC 3339 is the usual format, and needs no patterns. The year 1 is left to neverPattern.
	if at, err := time.Parse(time.RFC3339Nano, text); err == nil && at.Year() > 1 {
		return toStorableTime(at)
	}

	text = strings.ToUpper(strings.Join(strings.Fields(text), " "))
	if neverPattern.MatchString(text) {
		return time.Time{}, nil
	}
	at, err := p.parseOtherFormats(text)
	if err != nil {
		return time.Time{}, err
	}
	return toStorableTime(at)
}

// toStorableTime refuses a time that is too early for the service, and caps a time that is too late.
func toStorableTime(at time.Time) (time.Time, error) {
	if at.UnixMilli() <= 0 {
		return time.Time{}, errors.New("must be after 1970: for no time, leave it empty")
	}
	// Files use 9999-12-31 to mean never. In a zone west of UTC, that date can reach into the year 10000.
	return min(domain.TimeOf(at), domain.MaxTime).Std(), nil
}

func (p timeParser) parseOtherFormats(text string) (time.Time, error) {
	if match := unixSecondsPattern.FindStringSubmatch(text); match != nil {
		// The service stores milliseconds, which are the first three digits of the fraction.
		return parseUnixMilliseconds(match[1] + (match[2] + "000")[:3])
	}
	if match := unixMillisecondsPattern.FindStringSubmatch(text); match != nil {
		return parseUnixMilliseconds(match[1])
	}
	if match := dateTimePattern.FindStringSubmatch(text); match != nil {
		return p.parseDateTime(match)
	}
	if dayNumberPattern.MatchString(text) {
		return time.Time{}, errors.New("looks like a spreadsheet's number for a day: format the column as dates, and save the file again")
	}
	return p.parseStartOfDay(text)
}

func parseUnixMilliseconds(digits string) (time.Time, error) {
	milliseconds, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		return time.Time{}, errNotATime
	}
	return time.UnixMilli(milliseconds), nil
}

// parseDateTime takes a match of dateTimePattern.
func (p timeParser) parseDateTime(match []string) (time.Time, error) {
	date, err := p.parseDate(match[1])
	if err != nil {
		return time.Time{}, err
	}
	timeOfDay, err := parseWithLayouts(match[2]+match[3], timeOfDayLayouts...)
	if err != nil {
		return time.Time{}, err
	}

	year, month, day := date.Date()
	hour, minute, second := timeOfDay.Clock()
	clock := time.Date(year, month, day, hour, minute, second, timeOfDay.Nanosecond(), time.UTC)
	return p.applyZone(clock, match[4], match[5], strings.TrimSpace(match[6]))
}

// parseStartOfDay reads a date that has no time of day.
func (p timeParser) parseStartOfDay(text string) (time.Time, error) {
	date, err := p.parseDate(text)
	if err != nil {
		return time.Time{}, err
	}

	zone := p.Zone
	if zone == nil {
		p.Note("A date with no time is read as the start of that day in UTC. For another zone, pass --timezone.")
		zone = time.UTC
	}
	year, month, day := date.Date()
	return time.Date(year, month, day, 0, 0, 0, 0, zone), nil
}

func (p timeParser) parseDate(text string) (time.Time, error) {
	match := yearLastPattern.FindStringSubmatch(text)
	if match == nil {
		text = weekdayPrefix.ReplaceAllString(text, "")
		text = strings.ReplaceAll(text, ",", "")
		return parseWithLayouts(text, dateLayouts...)
	}

	order, err := p.chooseDateOrder(match)
	if err != nil {
		return time.Time{}, err
	}
	year, err := p.fullYear(match[4])
	if err != nil {
		return time.Time{}, err
	}

	first, second := match[1], match[3]
	if order == dayFirst {
		return parseOrderedDate(year, second, first, p.DateOrder)
	}
	return parseOrderedDate(year, first, second, p.DateOrder)
}

func parseOrderedDate(year, month, day, givenOrder string) (time.Time, error) {
	date, err := parseWithLayouts(year+"-"+month+"-"+day, "2006-1-2")
	if err != nil && givenOrder != "" {
		return time.Time{}, errors.New("is not a date under --date-order " + givenOrder)
	}
	return date, err
}

// parseWithLayouts uses the first layout that fits the text.
func parseWithLayouts(text string, layouts ...string) (time.Time, error) {
	for _, layout := range layouts {
		if at, err := time.Parse(layout, text); err == nil {
			return at, nil
		}
	}
	return time.Time{}, errNotATime
}
