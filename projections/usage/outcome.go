package usage

import (
	"fmt"
	"slices"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// storedOutcome converts an index into domain.CountedCodes to the value of an
// outcome column. That value starts at 1, like the subscripts of a Postgres array.
func storedOutcome(index int) int64 { return int64(index + 1) }

// unknownOutcome is the stored outcome of a code that is not counted. No row has it.
const unknownOutcome = 0

// outcomeOfCode returns a code's stored outcome, or unknownOutcome.
func outcomeOfCode(code domain.Code) int64 {
	index := slices.Index(domain.CountedCodes[:], code)
	if index < 0 {
		return unknownOutcome
	}
	return storedOutcome(index)
}

// codeOfOutcome is the reverse of outcomeOfCode.
func codeOfOutcome(outcome int) (domain.Code, error) {
	if outcome < 1 || outcome > len(domain.CountedCodes) {
		return "", fmt.Errorf("the usage tables have the unknown outcome %d: run keyledger audit rebuild", outcome)
	}
	return domain.CountedCodes[outcome-1], nil
}

// outcomeNamesSQL returns an SQL array that maps a stored outcome to its name.
func outcomeNamesSQL() string {
	names := make([]string, len(domain.CountedCodes))
	for i, code := range domain.CountedCodes {
		names[i] = string(code)
	}
	return `'{` + strings.Join(names, ",") + `}'::text[]`
}
