package keyfile

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

// exportTitles is the header of an export. formatKey returns the cells in the same order.
var exportTitles = []string{
	"id", "name", "status", "start", "last_four",
	"keyspace_id", "all_keyspaces", "owner_id",
	"meta", "roles", "permissions", "credits", "rate_limits",
	"created_at", "expires_at", "revoke_at", "revoked_at", "last_used_at",
	"allowed_ips", "allowed_origins",
}

// Writer writes keys as CSV. [Read] accepts the file once a column of hashes has been added to it.
type Writer struct {
	CSVWriter
}

// NewWriter starts a file with its header. The caller must call [CSVWriter.Flush] after the last key.
func NewWriter(w io.Writer) *Writer {
	return &Writer{CSVWriter: NewCSVWriter(w, exportTitles)}
}

// Write adds a row for the key.
func (w *Writer) Write(key client.Key) error {
	cells, err := formatKey(&key)
	if err != nil {
		return fmt.Errorf("encode key %s: %w", key.ID, err)
	}
	for i, text := range cells {
		cells[i] = EscapeCell(text)
	}
	return w.WriteCells(cells)
}

func formatKey(key *client.Key) ([]string, error) {
	roles, err := formatList(key.Roles)
	if err != nil {
		return nil, err
	}
	permissions, err := formatList(key.Permissions)
	if err != nil {
		return nil, err
	}
	credits, err := formatCredits(key.Credits)
	if err != nil {
		return nil, err
	}
	rateLimits, err := formatRateLimits(key.RateLimits)
	if err != nil {
		return nil, err
	}
	meta := string(key.Meta)
	if meta == "null" {
		meta = ""
	}

	return []string{
		key.ID, key.Name, string(key.Status), key.Start, key.LastFour,
		key.KeyspaceID, strconv.FormatBool(key.AllKeyspaces), key.OwnerID,
		meta, roles, permissions, credits, rateLimits,
		terminal.ExactTime(key.CreatedAt),
		terminal.ExactTime(key.ExpiresAt),
		terminal.ExactTime(key.RevokeAt),
		terminal.ExactTime(key.RevokedAt),
		terminal.ExactTime(key.LastUsedAt),
		// An address or an origin has no comma or quote.
		strings.Join(key.AllowedIPs, ","), strings.Join(key.AllowedOrigins, ","),
	}, nil
}

// simpleListItem matches an item that needs no quotes in a comma-separated list.
var simpleListItem = regexp.MustCompile(`^[\w*][\w.:/*-]*$`)

// formatList joins the items with commas. It writes a JSON array instead if [Read]
// could otherwise misread an item.
func formatList(items []string) (string, error) {
	for _, item := range items {
		if !simpleListItem.MatchString(item) || meansNoValue(item) {
			return formatJSON(items)
		}
	}
	return strings.Join(items, ","), nil
}

func formatCredits(credits *client.Credits) (string, error) {
	switch {
	case credits == nil:
		return "", nil
	case credits.Refill == nil && credits.LowAt == nil:
		return strconv.FormatInt(credits.Remaining, 10), nil
	default:
		return formatJSON(credits)
	}
}

func formatRateLimits(limits []client.RateLimit) (string, error) {
	if len(limits) == 0 {
		return "", nil
	}
	return formatJSON(limits)
}

func formatJSON(value any) (string, error) {
	text, err := json.Marshal(value)
	if err != nil {
		return "", err
	}
	return string(text), nil
}
