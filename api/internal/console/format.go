package console

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/domain"
)

// formatCount writes a number with a noun, such as "1 key" or "2,000 keys".
func formatCount(n int64, singularNoun string) string {
	text := humanize.Comma(n) + " " + singularNoun
	if n != 1 {
		text += "s"
	}
	return text
}

// formatSeconds writes a length of time in the largest unit that is exact, such as "90 days".
func formatSeconds(seconds int64) string {
	const minute, hour, day = 60, 60 * 60, 24 * 60 * 60
	switch {
	case seconds%day == 0:
		return formatCount(seconds/day, "day")
	case seconds%hour == 0:
		return formatCount(seconds/hour, "hour")
	case seconds%minute == 0:
		return formatCount(seconds/minute, "minute")
	default:
		return formatCount(seconds, "second")
	}
}

// formatShortList joins the first few items of a list, and counts the others.
func formatShortList(items []string) string {
	const shown = 3
	if len(items) <= shown {
		return strings.Join(items, ", ")
	}
	return strings.Join(items[:shown], ", ") + " and " + humanize.Comma(int64(len(items)-shown)) + " more"
}

// capitalize converts the first letter of text to upper case.
func capitalize(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

// asSentence gives an error message a capital letter and a final period.
func asSentence(message string) string {
	return capitalize(strings.TrimSuffix(message, ".") + ".")
}

// joinSentences joins two sentences that have no final period. Either may be empty.
func joinSentences(first, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return first + ". " + second
}

// identifierToWords turns an API identifier such as RATE_LIMITED into "rate limited".
func identifierToWords(identifier string) string {
	return strings.ToLower(strings.ReplaceAll(identifier, "_", " "))
}

// maxMetaBytesToIndent is the size of the largest meta that formatMeta indents.
// Indentation could make a larger meta too big to send back in a form.
const maxMetaBytesToIndent = 4 << 10

// formatMeta indents the JSON of a key's or an owner's meta for reading.
func formatMeta(meta domain.Meta) string {
	if len(meta) > maxMetaBytesToIndent {
		return string(meta)
	}
	value := jsontext.Value(meta)
	if err := value.Indent(jsontext.WithIndent("  ")); err != nil {
		return string(meta)
	}
	return string(value)
}
