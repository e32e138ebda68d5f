package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
)

// quotedText matches a value as the service quotes it. A message that was cut short lacks the closing quote.
var quotedText = regexp.MustCompile(`"(\\.|[^"\\])*("|\\?$)`)

// redactRowError removes the row's values from the service's message. A wrong --map can put
// a secret into any field, and the service recognizes only the secrets that it has issued.
func (j *importJob) redactRowError(refusal *client.Error, row *keyfile.Row) error {
	message := quotedText.ReplaceAllStringFunc(refusal.Message, func(quoted string) string {
		value, err := strconv.Unquote(quoted)
		if err != nil {
			return "(not shown)"
		}
		if value == "" || value == refusal.Quota || value == j.defaultKeyspaceID {
			return quoted
		}

		list := row.Key.Permissions
		if refusal.Param == "roles" {
			list = row.Key.Roles
		}
		if index := slices.Index(list, value); index >= 0 {
			return fmt.Sprintf("the value at position %d", index+1)
		}
		return "(not shown)"
	})
	return errors.New(message)
}
