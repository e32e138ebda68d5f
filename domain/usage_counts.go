package domain

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// CountedCodes gives each outcome of a verify its index in [Counts]. The indexes
// are stored, so a new code must be added at the end.
var CountedCodes = [len(Codes)]Code{
	CodeValid, CodeRateLimited, CodeUsageExceeded, CodeInsufficientPermissions, CodeForbidden,
	CodeRevoked, CodeDisabled, CodeExpired, CodeNotFound,
}

// Counts holds a number of verifies for each of the [CountedCodes]. In JSON it is
// an object such as {"VALID":12}, which leaves out the counts that are zero.
type Counts [len(CountedCodes)]int64

// Plus returns the sum of c and other.
func (c Counts) Plus(other Counts) Counts {
	for i, count := range other {
		c[i] += count
	}
	return c
}

// Negated returns the counts with their signs reversed, for subtracting with [Counts.Plus].
func (c Counts) Negated() Counts {
	for i := range c {
		c[i] = -c[i]
	}
	return c
}

// Total returns the number of verifies, whatever their outcome.
func (c Counts) Total() int64 {
	var total int64
	for _, count := range c {
		total += count
	}
	return total
}

// Uses returns the number of verifies that were uses. See [Code.CountsAsUse].
func (c Counts) Uses() int64 {
	var uses int64
	for i, count := range c {
		if CountedCodes[i].CountsAsUse() {
			uses += count
		}
	}
	return uses
}

// Of returns the number of verifies with one outcome.
func (c Counts) Of(code Code) int64 { return c[slices.Index(CountedCodes[:], code)] }

// ByCode returns the counts that are not zero, by outcome.
func (c Counts) ByCode() map[Code]int64 {
	byCode := map[Code]int64{}
	for i, count := range c {
		if count != 0 {
			byCode[CountedCodes[i]] = count
		}
	}
	return byCode
}

func (c Counts) appendJSON(buf []byte) []byte {
	buf = append(buf, '{')
	needsComma := false
	for i, count := range c {
		if count == 0 {
			continue
		}
		if needsComma {
			buf = append(buf, ',')
		}
		needsComma = true

		buf = append(buf, '"')
		buf = append(buf, CountedCodes[i]...)
		buf = append(buf, `":`...)
		buf = strconv.AppendInt(buf, count, 10)
	}
	return append(buf, '}')
}

// MarshalJSON returns an object with a member for each count that is not zero.
func (c Counts) MarshalJSON() ([]byte, error) { return c.appendJSON(nil), nil }

// UnmarshalJSONFrom reads the object that MarshalJSON writes. It refuses an unknown code.
func (c *Counts) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	opening, err := decoder.ReadToken()
	if err != nil {
		return err
	}
	if opening.Kind() != '{' {
		return fmt.Errorf("counts must be an object, got %s", opening.Kind())
	}

	for decoder.PeekKind() != '}' {
		name, err := decoder.ReadToken()
		if err != nil {
			return err
		}
		i := slices.Index(CountedCodes[:], Code(name.String()))
		if i < 0 {
			return fmt.Errorf("no verify has the outcome %q", name.String())
		}
		if err := json.UnmarshalDecode(decoder, &c[i]); err != nil {
			return err
		}
	}

	_, err = decoder.ReadToken() // This token is the closing brace.
	return err
}
