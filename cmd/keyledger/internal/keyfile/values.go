package keyfile

import (
	"errors"
	"fmt"
	"strings"

	"github.com/go-json-experiment/json"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/domain"
)

// strictJSON refuses unknown members, so that a misspelled member is not silently dropped.
var strictJSON = json.JoinOptions(json.RejectUnknownMembers(true), json.MatchCaseInsensitiveNames(true))

// placeholders has the words that people and programs write in place of a missing value.
var placeholders = map[string]bool{
	"": true, "null": true, "none": true, "nil": true, "n/a": true, "na": true, "nan": true, "nat": true, "-": true, "—": true,
}

// maxPlaceholderBytes is the length of the longest placeholder.
const maxPlaceholderBytes = 4

// meansNoValue reports whether text is empty or a placeholder.
func meansNoValue(text string) bool {
	return text == copyNull || (len(text) <= maxPlaceholderBytes && placeholders[strings.ToLower(text)])
}

func parseBool(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "t", "yes", "y", "on", "1", "1.0":
		return true, nil
	case "false", "f", "no", "n", "off", "0", "0.0":
		return false, nil
	}
	return false, errors.New("must be true or false")
}

func isFalse(text string) bool {
	value, err := parseBool(text)
	return err == nil && !value
}

// parseCredits reads a number or a JSON object. It returns nil for "unlimited".
func parseCredits(col column, text string, decimalComma bool) (*client.Credits, error) {
	if strings.EqualFold(text, "unlimited") {
		return nil, nil
	}
	if strings.HasPrefix(text, "{") {
		return parseCreditsObject(text)
	}
	if remaining, ok := parseWholeNumber(text, decimalComma); ok {
		return &client.Credits{Remaining: remaining}, nil
	}
	if remaining, ok := parseScientificNumber(text); ok {
		if mayBeRounded(text) && !col.isLiteral {
			return nil, fmt.Errorf("may have been rounded: write all of its digits, or pass --literal %s if it is exact", shellWord(col.title))
		}
		return &client.Credits{Remaining: remaining}, nil
	}
	return nil, errors.New("must be a whole number, such as 1000, with no point or comma that could be read in two ways")
}

var errInvalidCreditsObject = errors.New(
	`must be a number, or such as {"remaining": 5, "refill": {"interval": "daily", "amount": 100}}`)

func parseCreditsObject(text string) (*client.Credits, error) {
	if credits, ok := parseUnkeyCredits(text); ok {
		return credits, nil
	}

	var change domain.CreditsChange
	if err := json.Unmarshal([]byte(text), &change, strictJSON); err != nil {
		return nil, errInvalidCreditsObject
	}
	// Applying the change to no credits fills in the same defaults as creating a key does.
	applied, err := change.ApplyTo(nil)
	if err != nil {
		return nil, errInvalidCreditsObject
	}

	credits := &client.Credits{Remaining: applied.Remaining, LowAt: applied.LowAt}
	if refill := applied.Refill; refill != nil {
		credits.Refill = &client.Refill{Interval: string(refill.Interval), Amount: refill.Amount, Day: refill.Day}
	}
	return credits, nil
}

func parseRateLimits(text string) ([]client.RateLimit, error) {
	var limits []client.RateLimit
	if err := json.Unmarshal([]byte(text), &limits, strictJSON); err == nil {
		return limits, nil
	}
	if limits, ok := parseUnkeyRateLimits(text); ok {
		return limits, nil
	}
	return nil, errors.New(`must be such as [{"name": "requests", "limit": 100, "window_ms": 60000, "auto_apply": true}]`)
}
