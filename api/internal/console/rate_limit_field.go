package console

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

// The rate limits field is a table with one row for each limit. All of its inputs
// share the field's name, so the field's values are the table's cells, row by row.
const cellsPerRateLimit = 4

// The last cell of a row holds a limit's options, separated by spaces. Without
// any, the limit always applies, has a fixed window, and counts all keyspaces together.
const (
	optionWhenNamed   = "named"
	optionSliding     = "sliding"
	optionPerKeyspace = "per_keyspace"
)

// rateLimitOptions are the choices for the last cell of a key's limit.
var rateLimitOptions = []option{
	{Value: "", Label: "Always, fixed"},
	{Value: optionSliding, Label: "Always, sliding"},
	{Value: optionWhenNamed, Label: "When named, fixed"},
	{Value: optionWhenNamed + " " + optionSliding, Label: "When named, sliding"},
}

// rateLimitRow is the text in one row of the table.
type rateLimitRow struct {
	Name    string
	Limit   string
	Window  string
	Options string
}

func rateLimitsField(limits []domain.RateLimit, hint string) *field {
	var cells []string
	for _, limit := range limits {
		var options []string
		if !limit.AutoApply {
			options = append(options, optionWhenNamed)
		}
		if limit.IsSliding() {
			options = append(options, optionSliding)
		}
		if limit.PerKeyspace {
			options = append(options, optionPerKeyspace)
		}
		cells = append(cells, limit.Name, strconv.FormatInt(limit.Limit, 10), formatWindow(limit.WindowMS), strings.Join(options, " "))
	}

	// The table has at least two rows, and always has a blank row for a new limit.
	blankRows := max(1, 2-len(limits))
	cells = append(cells, make([]string, blankRows*cellsPerRateLimit)...)

	return &field{
		Name:  "rate_limits",
		Label: "Rate limits",
		Hint: hint + " A window is such as 10s, 1m, 6h or 30d. A fixed window can admit twice the limit across its end, " +
			"and a sliding window cannot. Empty a row to remove it.",
		Control: controlRateLimits,
		Options: slices.Clone(rateLimitOptions),
		Values:  cells,
	}
}

// sharedRateLimitsField edits the limits of an owner or a plan, which several keys share.
func sharedRateLimitsField(limits []domain.RateLimit, hint string) *field {
	shared := rateLimitsField(limits, hint+" Per keyspace gives each keyspace the whole limit.")
	shared.OffersPerKeyspace = true
	for _, together := range rateLimitOptions {
		shared.Options = append(shared.Options, option{
			Value: strings.TrimSpace(together.Value + " " + optionPerKeyspace),
			Label: together.Label + ", per keyspace",
		})
	}
	return shared
}

// RateLimitRows returns the rows of a rate limits field.
func (f *field) RateLimitRows() []rateLimitRow {
	return splitRateLimitRows(f.Values)
}

// splitRateLimitRows groups cells into rows. It drops an incomplete last row.
func splitRateLimitRows(cells []string) []rateLimitRow {
	var rows []rateLimitRow
	for row := range slices.Chunk(cells, cellsPerRateLimit) {
		if len(row) == cellsPerRateLimit {
			rows = append(rows, rateLimitRow{Name: row[0], Limit: row[1], Window: row[2], Options: row[3]})
		}
	}
	return rows
}

// rateLimits parses a rate limits field. It skips blank rows.
func (in *formInput) rateLimits(fieldName string) ([]domain.RateLimit, error) {
	var limits []domain.RateLimit
	for _, row := range splitRateLimitRows(in.values[fieldName]) {
		name := strings.TrimSpace(row.Name)
		limitText := strings.TrimSpace(row.Limit)
		windowText := strings.TrimSpace(row.Window)
		if name == "" && limitText == "" && windowText == "" {
			continue
		}

		limit, err := strconv.ParseInt(limitText, 10, 64)
		if err != nil {
			return nil, domain.Invalid(fieldName, "need a whole number as each limit, got %q", limitText)
		}
		windowMS, ok := parseWindow(windowText)
		if !ok {
			return nil, domain.Invalid(fieldName, "need a window such as 10s, 1m, 6h or 30d, got %q", windowText)
		}
		// The service would refuse this too, but in milliseconds and by the API's name for the field.
		if windowMS > domain.MaxWindowMS {
			return nil, domain.Invalid(fieldName, "need a window of at most %s, got %q", formatWindow(domain.MaxWindowMS), windowText)
		}

		options := strings.Fields(row.Options)
		algorithm := domain.Fixed
		if slices.Contains(options, optionSliding) {
			algorithm = domain.Sliding
		}
		limits = append(limits, domain.RateLimit{
			Name:        name,
			Limit:       limit,
			WindowMS:    windowMS,
			AutoApply:   !slices.Contains(options, optionWhenNamed),
			Algorithm:   algorithm,
			PerKeyspace: slices.Contains(options, optionPerKeyspace),
		})
	}
	return limits, nil
}

var (
	millisecondsPerUnit = map[string]int64{"d": 86_400_000, "h": 3_600_000, "m": 60_000, "s": 1000, "ms": 1}
	windowPattern       = regexp.MustCompile(`^(\d{1,11}) ?([a-z]+)$`)
)

// formatWindow writes a rate limit's window in the largest unit that gives a whole number, such as "90s" or "2h".
func formatWindow(windowMS int64) string {
	for _, unit := range []string{"d", "h", "m", "s"} {
		if unitMS := millisecondsPerUnit[unit]; windowMS%unitMS == 0 {
			return strconv.FormatInt(windowMS/unitMS, 10) + unit
		}
	}
	return strconv.FormatInt(windowMS, 10) + "ms"
}

// parseWindow converts text such as "10s" to milliseconds. It reports false
// unless the text is a positive number followed by a known unit.
func parseWindow(text string) (int64, bool) {
	match := windowPattern.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	amount, _ := strconv.ParseInt(match[1], 10, 64) // The pattern allows only 11 digits, which always fit.
	unitMS, knownUnit := millisecondsPerUnit[match[2]]
	if amount == 0 || !knownUnit {
		return 0, false
	}
	return amount * unitMS, true
}
