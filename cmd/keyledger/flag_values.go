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

// span is a duration that is not negative, and may be typed in days.
type span time.Duration

func spanFlag(cmd *cobra.Command, d *time.Duration, name, usage string) {
	cmd.Flags().Var((*span)(d), name, usage)
}

func (s *span) Set(text string) error {
	d, err := time.ParseDuration(text)
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		var days uint64
		days, err = strconv.ParseUint(number, 10, 16)
		d = time.Duration(days) * day
	}
	if err != nil || d < 0 {
		return errors.New("must be a length of time such as 500ms, 30s, 12h or 90d")
	}
	*s = span(d)
	return nil
}

func (s *span) String() string {
	if d := time.Duration(*s); d == 0 || d%day != 0 {
		return d.String()
	}
	return fmt.Sprintf("%dd", time.Duration(*s)/day)
}

func (*span) Type() string { return "duration" }

// direction says where a length of time such as 30d leads from now.
type direction time.Duration

const (
	ago   direction = -1
	ahead direction = 1
)

// parseWhen reads a date (the start of that day in UTC), an RFC 3339 time, a length of time, or "now".
func parseWhen(text string, now time.Time, towards direction) (time.Time, error) {
	text = strings.TrimSpace(text)
	var length span
	if text == "now" || text != "0" && length.Set(text) == nil {
		return now.Add(time.Duration(int64(length) * int64(towards))), nil
	}
	for _, full := range []string{text, text + "T00:00:00Z", strings.Replace(text, " ", "T", 1)} {
		if at, err := domain.ParseTime(full); err == nil {
			return at.Std(), nil
		}
	}
	return time.Time{}, errors.New("must be a date (2026-03-03), a length of time (30d, 12h) or a time with its zone (2026-03-03T09:15:00Z)")
}

// when is a flag that parseWhen reads. Its time stays zero unless the flag is given.
type when struct {
	at      *time.Time
	towards direction
}

func whenFlag(cmd *cobra.Command, at *time.Time, towards direction, name, usage string) {
	cmd.Flags().Var(when{at, towards}, name, usage)
}

func (w when) Set(text string) (err error) {
	*w.at, err = parseWhen(text, time.Now(), w.towards)
	return err
}

func (when) String() string { return "" }
func (when) Type() string   { return "time" }

// size is a number of bytes that may be typed with a unit, or -1.
type size int64

func (s *size) Set(text string) error {
	if text == "-1" {
		*s = -1
		return nil
	}
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes > math.MaxInt64 {
		return errors.New("must be a size such as 500MB or 10GiB, or -1")
	}
	*s = size(bytes)
	return nil
}

func (s *size) String() string { return strconv.FormatInt(int64(*s), 10) }

func (*size) Type() string { return "size" }
