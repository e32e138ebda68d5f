package main

import (
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/domain"
)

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
