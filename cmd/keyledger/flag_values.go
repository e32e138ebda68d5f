package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/domain"
)

const day = 24 * time.Hour

// durationValue is the pflag.Value of a duration that is not negative and may be given in days.
type durationValue time.Duration

func addDurationFlag(cmd *cobra.Command, target *time.Duration, name, usage string) {
	cmd.Flags().Var((*durationValue)(target), name, usage)
}

func (v *durationValue) Set(text string) error {
	duration, err := parseDuration(text)
	if err != nil {
		return err
	}
	*v = durationValue(duration)
	return nil
}

func (v *durationValue) String() string { return formatDuration(time.Duration(*v)) }

func (*durationValue) Type() string { return "duration" }

var errInvalidDuration = errors.New("must be a length of time such as 500ms, 30s, 12h or 90d")

// parseDuration is like time.ParseDuration, but it accepts whole days such as "90d" and refuses negative values.
func parseDuration(text string) (time.Duration, error) {
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		// A number of days that fits in 16 bits cannot overflow a Duration.
		days, err := strconv.ParseUint(number, 10, 16)
		if err != nil {
			return 0, errInvalidDuration
		}
		return time.Duration(days) * day, nil
	}

	duration, err := time.ParseDuration(text)
	if err != nil || duration < 0 {
		return 0, errInvalidDuration
	}
	return duration, nil
}

// formatDuration is the inverse of parseDuration.
func formatDuration(duration time.Duration) string {
	if duration == 0 || duration%day != 0 {
		return duration.String()
	}
	return fmt.Sprintf("%dd", duration/day)
}

// timeDirection says whether a duration such as 30d means a time before now or after now.
type timeDirection int

const (
	beforeNow timeDirection = iota
	afterNow
)

// timeValue is the pflag.Value of a point in time. The target stays zero unless the flag is given.
type timeValue struct {
	target    *time.Time
	direction timeDirection
}

func addTimeFlag(cmd *cobra.Command, target *time.Time, direction timeDirection, name, usage string) {
	cmd.Flags().Var(timeValue{target: target, direction: direction}, name, usage)
}

func (v timeValue) Set(text string) error {
	at, err := parseTime(text, time.Now(), v.direction)
	if err != nil {
		return err
	}
	*v.target = at
	return nil
}

func (timeValue) String() string { return "" }

func (timeValue) Type() string { return "time" }

var errInvalidTime = errors.New("must be a date (2026-03-03), a length of time (30d, 12h) or a time with its zone (2026-03-03T09:15:00Z)")

// parseTime reads "now", a duration that is counted from now, an RFC 3339 time, or
// a date. A date means the start of that day in UTC.
func parseTime(text string, now time.Time, direction timeDirection) (time.Time, error) {
	text = strings.TrimSpace(text)
	if text == "now" {
		return now, nil
	}

	// "0" is a valid duration, but a user who types it may well mean "never" and not "now".
	if text == "0" {
		return time.Time{}, errInvalidTime
	}
	if duration, err := parseDuration(text); err == nil {
		if direction == beforeNow {
			return now.Add(-duration), nil
		}
		return now.Add(duration), nil
	}

	candidates := []string{
		text,
		text + "T00:00:00Z",                // The text is a date.
		strings.Replace(text, " ", "T", 1), // The text has a space between the date and the time.
	}
	for _, candidate := range candidates {
		if at, err := domain.ParseTime(candidate); err == nil {
			return at.Std(), nil
		}
	}
	return time.Time{}, errInvalidTime
}

// singleValue is the pflag.Value of a text that must not be empty or given twice. Ignoring
// such a mistake would silently drop a filter or a spend id.
type singleValue string

func addSingleFlag(cmd *cobra.Command, target *string, name, usage string) {
	cmd.Flags().Var((*singleValue)(target), name, usage)
}

func (v *singleValue) Set(text string) error {
	if text == "" {
		return errors.New("must not be empty")
	}
	if *v != "" {
		return errors.New("can be given only once")
	}
	*v = singleValue(text)
	return nil
}

func (v *singleValue) String() string { return string(*v) }

func (*singleValue) Type() string { return "string" }

// tagsValue is the pflag.Value of --tag, which is given once for each tag.
type tagsValue map[string]string

func addTagFlag(cmd *cobra.Command, target *map[string]string, usage string) {
	*target = map[string]string{}
	cmd.Flags().Var(tagsValue(*target), "tag", usage)
}

func (v tagsValue) Set(text string) error {
	name, value, hasValue := strings.Cut(text, "=")
	if !hasValue || name == "" {
		return errors.New("must be NAME=VALUE, such as model=large")
	}
	if _, isRepeated := v[name]; isRepeated {
		return errors.New("must not repeat a tag's name")
	}
	v[name] = value
	return nil
}

func (tagsValue) String() string { return "" }

func (tagsValue) Type() string { return "NAME=VALUE" }

// byteSizeValue is the pflag.Value of a number of bytes, which may have a unit. The value -1 means no limit.
type byteSizeValue int64

func (v *byteSizeValue) Set(text string) error {
	if text == "-1" {
		*v = -1
		return nil
	}

	size, err := humanize.ParseBytes(text)
	if err != nil || size > math.MaxInt64 {
		return errors.New("must be a size such as 500MB or 10GiB, or -1")
	}
	*v = byteSizeValue(size)
	return nil
}

func (v *byteSizeValue) String() string { return strconv.FormatInt(int64(*v), 10) }

func (*byteSizeValue) Type() string { return "size" }
