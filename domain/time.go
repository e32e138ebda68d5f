package domain

import (
	"errors"
	"strings"
	"time"
)

// Time is a number of milliseconds since the start of 1970, UTC. Zero means absent.
type Time int64

// MaxTime is the last millisecond that RFC 3339 can write, at the end of the year 9999.
const MaxTime Time = 253402300799999

const timeLayout = "2006-01-02T15:04:05.000Z"

// TimeOf converts a time.Time, and drops any fraction of a millisecond.
func TimeOf(t time.Time) Time { return Time(t.UnixMilli()) }

// ParseTime parses an RFC 3339 time in any time zone.
func ParseTime(text string) (Time, error) {
	// RFC 3339 allows a lowercase "t" and "z", but time.Parse does not.
	parsed, err := time.Parse(time.RFC3339Nano, strings.ToUpper(text))
	if err != nil {
		return 0, errors.New("must be an RFC 3339 time such as 2026-03-10T09:15:00Z")
	}

	t := TimeOf(parsed)
	if !t.inRange() {
		return 0, errors.New("must be after 1970 and before the year 10000")
	}
	return t, nil
}

func (t Time) inRange() bool { return t > 0 && t <= MaxTime }

// Std returns t as a time.Time in UTC.
func (t Time) Std() time.Time { return time.UnixMilli(int64(t)).UTC() }

// Add returns the time t+d.
func (t Time) Add(d time.Duration) Time { return t + Time(d.Milliseconds()) }

// Floor rounds t down to a multiple of unit, such as the start of its hour or its UTC day.
func (t Time) Floor(unit time.Duration) Time { return t - t%Time(unit.Milliseconds()) }

// Month returns the start of t's month in UTC, moved by a number of months.
func (t Time) Month(offset int) Time {
	year, month, _ := t.Std().Date()
	return TimeOf(time.Date(year, month+time.Month(offset), 1, 0, 0, 0, 0, time.UTC))
}

// Reached reports whether t is at or before now. An absent time is never reached.
func (t Time) Reached(now Time) bool { return t != 0 && t <= now }

// earliestPresent returns the earlier of two times, and ignores a time that is absent.
func earliestPresent(a, b Time) Time {
	switch {
	case a == 0:
		return b
	case b == 0:
		return a
	default:
		return min(a, b)
	}
}

// String returns t in RFC 3339, in UTC and with milliseconds.
func (t Time) String() string { return t.Std().Format(timeLayout) }

// AppendJSON appends t to buf as a JSON string, or null if t is absent.
func (t Time) AppendJSON(buf []byte) []byte {
	if t == 0 {
		return append(buf, "null"...)
	}
	buf = append(buf, '"')
	// This gives timeLayout. Package time formats RFC 3339 several times faster than other layouts.
	std := t.Std()
	buf = std.AppendFormat(buf, time.RFC3339)
	buf[len(buf)-1] = '.'
	ms := std.Nanosecond() / int(time.Millisecond)
	return append(buf, byte('0'+ms/100), byte('0'+ms/10%10), byte('0'+ms%10), 'Z', '"')
}

// MarshalJSON returns t as a JSON string, or null if t is absent.
func (t Time) MarshalJSON() ([]byte, error) {
	if t == 0 {
		return []byte("null"), nil
	}
	return t.AppendJSON(make([]byte, 0, len(timeLayout)+len(`""`))), nil
}

// UnmarshalText parses the text as [ParseTime] does.
func (t *Time) UnmarshalText(text []byte) error {
	parsed, err := ParseTime(string(text))
	if err != nil {
		return err
	}
	*t = parsed
	return nil
}
