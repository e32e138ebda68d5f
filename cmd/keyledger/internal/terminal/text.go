package terminal

import (
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/dustin/go-humanize"
	"github.com/rivo/uniseg"

	"github.com/keyledger/keyledger/domain"
)

// Safe spells out the characters that would move the cursor, start an escape
// sequence, break the line or reverse what follows.
func Safe(text string) string {
	plain := 0
	for plain < len(text) && text[plain] >= ' ' && text[plain] <= '~' {
		plain++
	}
	if plain == len(text) {
		return text
	}
	var safe strings.Builder
	for _, r := range text {
		switch {
		case r == '\n':
			safe.WriteString(`\n`)
		case r == '\t':
			safe.WriteString(`\t`)
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			fmt.Fprintf(&safe, `\u%04x`, r)
		default:
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// SafeLines is [Safe] for a text whose line breaks are meant.
func SafeLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Safe(line)
	}
	return strings.Join(lines, "\n")
}

// shorten cuts text to a number of screen columns, between whole characters.
func shorten(text string, width int) string {
	if uniseg.StringWidth(text) <= width {
		return text
	}
	end := 0
	for g := uniseg.NewGraphemes(text); g.Next() && g.Width() < width; {
		width -= g.Width()
		_, end = g.Positions()
	}
	return text[:end] + "…"
}

// Exact writes a time as the API does, and nothing for the zero time.
func Exact(at time.Time) string {
	if at.IsZero() {
		return ""
	}
	return domain.TimeOf(at).String()
}

// Time is "3 days ago" on a terminal, and [Exact] in a pipe.
func (t *Terminal) Time(at time.Time) string {
	if t.outWidth == 0 || at.IsZero() {
		return Exact(at)
	}
	return relative(time.Since(at))
}

func relative(age time.Duration) string {
	const day = 24 * time.Hour
	for _, unit := range []struct {
		name         string
		length, from time.Duration
	}{{"year", 365 * day, 730 * day}, {"month", 30 * day, 120 * day}, {"day", day, 2 * day}, {"hour", time.Hour, time.Hour}, {"minute", time.Minute, time.Minute}} {
		amount := Count(int64(age.Abs().Round(time.Minute)/unit.length), unit.name)
		if age >= unit.from {
			return amount + " ago"
		} else if age <= -unit.from {
			return "in " + amount
		}
	}
	if age < -time.Second {
		return "in seconds"
	}
	return "just now"
}

// Count writes "1 key" or "1,500 keys".
func Count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(n) + " " + noun
}

// Color is an SGR parameter. The zero Color is plain text.
type Color string

// The colors in use.
const (
	Bold   Color = "1"
	Red    Color = "31"
	Green  Color = "32"
	Yellow Color = "33"
)

// Paint colors text on a terminal, unless NO_COLOR is set.
func (t *Terminal) Paint(c Color, text string) string {
	if !t.color || c == "" {
		return text
	}
	return "\x1b[" + string(c) + "m" + text + "\x1b[0m"
}
