package usage

import (
	"fmt"
	"strconv"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/keyledger/keyledger/domain"
)

// timestamps is an argument of the SQL type timestamptz[].
type timestamps = pgtype.FlatArray[pgtype.Timestamptz]

// appendTimestamp appends a time, or NULL for the zero time.
func appendTimestamp(array timestamps, t domain.Time) timestamps {
	return append(array, pgtype.Timestamptz{Time: t.Std(), Valid: t != 0})
}

// trimTrailingZeros returns the counts as they are stored. Most keys have only the
// first few outcomes, so leaving out the trailing zeros makes most rows much smaller.
func trimTrailingZeros(counts *domain.Counts) []int64 {
	n := len(counts)
	for n > 0 && counts[n-1] == 0 {
		n--
	}
	return counts[:n]
}

// countsLiteral formats counts as the text of a bigint[]. Counts are passed as
// text because unnest cannot take an array of arrays.
func countsLiteral(counts domain.Counts) string {
	literal := make([]byte, 0, 64)
	literal = append(literal, '{')
	for i, count := range trimTrailingZeros(&counts) {
		if i > 0 {
			literal = append(literal, ',')
		}
		literal = strconv.AppendInt(literal, count, 10)
	}
	literal = append(literal, '}')
	return string(literal)
}

// previousSecretsText returns the JSON of the uses, or "" if there are none, as for most keys.
func previousSecretsText(uses domain.PreviousSecretUses) string {
	if len(uses) == 0 {
		return ""
	}
	return string(uses.AppendJSON(nil))
}

// countsScanner scans a bigint[] directly into a domain.Counts. It implements pgtype.ArraySetter.
type countsScanner struct {
	counts *domain.Counts
}

// SetDimensions clears the counts, and rejects an array that does not fit.
func (s countsScanner) SetDimensions(dimensions []pgtype.ArrayDimension) error {
	*s.counts = domain.Counts{}
	if len(dimensions) == 0 {
		return nil
	}
	if len(dimensions) > 1 || int(dimensions[0].Length) > len(s.counts) {
		return fmt.Errorf("a row of keyledger.last_used counts more than %d outcomes: run keyledger audit rebuild", len(s.counts))
	}
	return nil
}

// ScanIndex returns the destination of one element.
func (s countsScanner) ScanIndex(i int) any { return &s.counts[i] }

// ScanIndexType returns a value of the type that ScanIndex returns.
func (countsScanner) ScanIndexType() any { return new(int64) }
