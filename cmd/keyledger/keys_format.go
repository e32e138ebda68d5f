package main

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

func printKey(term *terminal.Terminal, key client.Key) error {
	return term.PrintResult(asAPIJSON(key), formatKey(term, key, ""))
}

// printIssuedKey prints a key with the secret that it has just been given.
func printIssuedKey(term *terminal.Terminal, key client.IssuedKey) error {
	if err := term.PrintResult(asAPIJSON(key), formatKey(term, key.Key, key.Secret)); err != nil {
		return err
	}
	if !term.JSON && !key.Recoverable {
		term.Notef("Copy the secret now: it is not shown again.")
	}
	return nil
}

// formatKey lists a key's fields. If secret is empty, it shows the secret's hint instead.
func formatKey(term *terminal.Terminal, key client.Key, secret string) string {
	keyspace := key.KeyspaceID
	if key.AllKeyspaces {
		keyspace = "all"
	}

	created := formatTimeWithAge(term, key.CreatedAt)
	if key.CreatedBy != nil {
		created += " by " + formatAuthor(*key.CreatedBy)
	}

	var lowAt *int64
	if key.Credits != nil {
		lowAt = key.Credits.LowAt
	}

	var rateLimits []string
	for _, limit := range key.RateLimits {
		rateLimits = append(rateLimits, formatRateLimit(limit))
	}

	return terminal.FormatFields([]terminal.Field{
		{Label: "ID", Value: key.ID},
		{Label: "Name", Value: key.Name},
		{Label: "Status", Value: string(key.Status)},
		{Label: "Secret", Value: cmp.Or(secret, formatSecretHint(key))},
		{Label: "Owner", Value: key.OwnerID},
		{Label: "Keyspace", Value: keyspace},
		{Label: "Roles", Value: strings.Join(key.Roles, ", ")},
		{Label: "Permissions", Value: strings.Join(key.Permissions, ", ")},
		{Label: "Credits", Value: formatCredits(key.Credits)},
		{Label: "Low at", Value: formatBalance(lowAt)},
		{Label: "Rate limits", Value: strings.Join(rateLimits, ", ")},
		{Label: "Allowed IPs", Value: strings.Join(key.AllowedIPs, ", ")},
		{Label: "Origins", Value: strings.Join(key.AllowedOrigins, ", ")},
		{Label: "Meta", Value: formatRawJSON(key.Meta)},
		{Label: "Created", Value: created},
		{Label: "Last used", Value: cmp.Or(formatTimeWithAge(term, key.LastUsedAt), "never")},
		{Label: "Old secret", Value: formatPreviousSecret(term, key)},
		{Label: "Expires", Value: formatTimeWithAge(term, key.ExpiresAt)},
		{Label: "Ends", Value: formatTimeWithAge(term, key.RevokeAt)},
		{Label: "Revoked", Value: formatTimeWithAge(term, key.RevokedAt)},
		{Label: "Version", Value: fmt.Sprint(key.Version)},
	})
}

// formatPreviousSecret returns "" unless the key has an overlap.
func formatPreviousSecret(term *terminal.Terminal, key client.Key) string {
	if key.PreviousSecretExpiresAt.IsZero() {
		return ""
	}
	until := "until " + formatTimeWithAge(term, key.PreviousSecretExpiresAt)
	if key.PreviousSecretLastUsedAt.IsZero() {
		return until + ", not used since the rotation"
	}
	return until + ", last used " + formatTimeWithAge(term, key.PreviousSecretLastUsedAt)
}

// formatTimeWithAge returns the exact time. On a terminal it adds the age, such as "(3 days ago)".
func formatTimeWithAge(term *terminal.Terminal, at time.Time) string {
	if at.IsZero() || !term.StdoutIsTerminal() {
		return terminal.ExactTime(at)
	}
	return terminal.ExactTime(at) + " (" + term.FormatTime(at) + ")"
}

// formatSecretHint returns the first and last characters of the secret, which are all that the service shows of it.
func formatSecretHint(key client.Key) string {
	if key.Start == "" && key.LastFour == "" {
		return ""
	}
	return key.Start + "…" + key.LastFour
}

func formatAuthor(author client.Author) string {
	if author.Type == "root_key" {
		return "root key " + author.ID
	}
	return author.ID
}

// formatRawJSON returns the JSON as text, and "" for null.
func formatRawJSON(raw []byte) string {
	if string(raw) == "null" {
		return ""
	}
	return string(raw)
}

// formatBalance returns "" for nil.
func formatBalance(balance *int64) string {
	if balance == nil {
		return ""
	}
	return fmt.Sprint(*balance)
}

func formatCredits(credits *client.Credits) string {
	switch {
	case credits == nil:
		return ""
	case credits.Refill == nil:
		return fmt.Sprint(credits.Remaining)
	default:
		return fmt.Sprintf("%d, refilled to %d %s", credits.Remaining, credits.Refill.Amount, credits.Refill.Interval)
	}
}

// formatRateLimit writes a rate limit in the syntax of --rate-limit.
func formatRateLimit(limit client.RateLimit) string {
	window := time.Duration(limit.WindowMS) * time.Millisecond
	text := fmt.Sprintf("%s=%d/%s", limit.Name, limit.Limit, formatDuration(window))
	if limit.Algorithm != "" {
		text += ":" + string(limit.Algorithm)
	}
	if !limit.AutoApply {
		text += ":" + onRequestOption
	}
	return text
}
