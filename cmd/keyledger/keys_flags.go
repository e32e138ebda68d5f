package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
)

// keyFlags holds the flags that keys create and keys update share.
type keyFlags struct {
	name        string
	ownerID     string
	roles       []string
	permissions []string
	credits     int64
	lowAt       int64
	enabled     bool
	expiresAt   time.Time

	allowedIPs     []string
	allowedOrigins []string

	// These flags are text that parse must convert.
	metaText       string
	refillText     string
	rateLimitTexts []string

	// parse sets these fields.
	meta       json.RawMessage
	refill     *client.Refill
	rateLimits []client.RateLimit
}

// onRequestOption marks a rate limit that applies only to the verifies that name it.
const onRequestOption = "on-request"

func (f *keyFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.name, "name", "", "what to call the key")
	flags.StringVar(&f.ownerID, "owner", "", "your own `id` for the user whose key it is")
	flags.StringVar(&f.metaText, "meta", "", "a `JSON` object of your own")
	flags.StringSliceVar(&f.roles, "roles", nil, "the key's roles")
	flags.StringSliceVar(&f.permissions, "permissions", nil, "the key's own permissions")
	flags.Int64Var(&f.credits, "credits", 0, "how many uses the key has left")
	flags.StringVar(&f.refillText, "refill", "", "top the credits up: 100/daily, 100/monthly, or 100/monthly/15 for the 15th")
	flags.Int64Var(&f.lowAt, "low-at", 0, "the `balance` at which a key.credits_low event is appended")
	flags.StringArrayVar(&f.rateLimitTexts, "rate-limit", nil,
		"a `limit` on every verify, such as requests=100/1m; add :sliding for a sliding window, "+
			"and :on-request to charge only the verifies that name it")
	addRestrictionFlag(cmd, &f.allowedIPs, "allowed-ips", "the only `addresses` or CIDR ranges that the key works from")
	addRestrictionFlag(cmd, &f.allowedOrigins, "allowed-origins", "the only `origins` that the key works from, such as https://*.example.com")
	flags.BoolVar(&f.enabled, "enabled", true, "whether the key works: --enabled=false disables it")
	addTimeFlag(cmd, &f.expiresAt, afterNow, "expires", "when the key stops working: 30d, 2026-03-03 or RFC 3339")
}

// parse converts the text of --meta, --refill and --rate-limit.
func (f *keyFlags) parse() error {
	if f.metaText != "" {
		if !jsontext.Value(f.metaText).IsValid() {
			return errors.New(`--meta must be a JSON object, such as '{"plan": "pro"}'`)
		}
		f.meta = []byte(f.metaText)
	}

	if f.refillText != "" {
		refill, ok := parseRefill(f.refillText)
		if !ok {
			return fmt.Errorf("--refill must be such as 100/daily, 100/monthly or 100/monthly/15, got %q", f.refillText)
		}
		f.refill = &refill
	}

	for _, text := range f.rateLimitTexts {
		limit, ok := parseRateLimit(text)
		if !ok {
			return fmt.Errorf("--rate-limit must be such as requests=100/1m, with :sliding or :on-request after it if wanted, got %q", text)
		}
		f.rateLimits = append(f.rateLimits, limit)
	}
	return nil
}

// refillPattern matches AMOUNT/INTERVAL and AMOUNT/INTERVAL/DAY.
var refillPattern = regexp.MustCompile(`^(\d{1,18})/(daily|monthly)(?:/(\d\d?))?$`)

func parseRefill(text string) (client.Refill, bool) {
	match := refillPattern.FindStringSubmatch(text)
	if match == nil {
		return client.Refill{}, false
	}
	amount, interval, dayOfMonth := match[1], match[2], match[3]

	return client.Refill{Interval: interval, Amount: parseMatchedDigits(amount), Day: int(parseMatchedDigits(dayOfMonth))}, true
}

// rateLimitPattern matches NAME=LIMIT/WINDOW, and any options that follow, each after a colon.
var rateLimitPattern = regexp.MustCompile(`^(.+)=(\d{1,18})/([^=]+)$`)

func parseRateLimit(text string) (client.RateLimit, bool) {
	match := rateLimitPattern.FindStringSubmatch(text)
	if match == nil {
		return client.RateLimit{}, false
	}
	windowAndOptions := strings.Split(match[3], ":")

	window, err := parseDuration(windowAndOptions[0])
	if err != nil {
		return client.RateLimit{}, false
	}
	limit := client.RateLimit{Name: match[1], Limit: parseMatchedDigits(match[2]), WindowMS: window.Milliseconds(), AutoApply: true}

	for _, option := range windowAndOptions[1:] {
		algorithm := client.Algorithm(option)
		isAlgorithm := algorithm == client.AlgorithmFixed || algorithm == client.AlgorithmSliding
		switch {
		case option == onRequestOption:
			limit.AutoApply = false
		case isAlgorithm && limit.Algorithm == "":
			limit.Algorithm = algorithm
		default:
			return client.RateLimit{}, false
		}
	}
	return limit, true
}

// parseMatchedDigits converts up to 18 digits, which always fit in an int64.
// It returns 0 for an optional group that did not match.
func parseMatchedDigits(digits string) int64 {
	number, _ := strconv.ParseInt(digits, 10, 64)
	return number
}
