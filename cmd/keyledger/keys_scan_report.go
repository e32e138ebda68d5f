package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
)

const (
	// maxSkipNotes is how many skipped paths are named. The others are only counted.
	maxSkipNotes = 10
	// maxGuessedPrefixBytes is small, so that a guessed prefix cannot reveal another secret.
	maxGuessedPrefixBytes = 16
	shortCommitLength     = 12
)

var scanColumns = []terminal.Column{
	{Title: "PLACE"},
	{Title: "SECRET"},
	{Title: "VERDICT", Colors: map[string]terminal.Color{string(verdictLive): terminal.Red, string(verdictUnchecked): terminal.Yellow}},
	{Title: "KEY"},
	{Title: "NAME", Truncate: true, Optional: true},
	{Title: "DETAILS"},
}

// scanReport prints what keys scan finds, and keeps the counts that decide its exit code.
type scanReport struct {
	terminal *terminal.Terminal
	table    *terminal.Table
	offline  bool

	rows            int64
	byVerdict       map[verdict]int64
	ended, notEnded int64
	skipped, failed int64
}

func newScanReport(out *terminal.Terminal, offline bool) *scanReport {
	columns := scanColumns
	if offline {
		columns = scanColumns[:2]
	}
	return &scanReport{terminal: out, table: out.NewTable(columns...), offline: offline, byVerdict: map[verdict]int64{}}
}

// noteUnsearched tells the user if the item is a path that was not searched.
func (r *scanReport) noteUnsearched(item scanItem) {
	name := maskPath(item.path)
	if item.path == stdinArgument {
		name = "standard input"
	}

	if item.err != nil {
		r.failed++
		cause := item.err
		if pathErr, ok := errors.AsType[*fs.PathError](cause); ok {
			cause = pathErr.Err // The path may contain a secret.
		}
		r.terminal.Notef("Could not scan %s: %v.", name, cause)
	}
	if item.skippedFor != "" {
		r.skipped++
		if r.skipped <= maxSkipNotes {
			r.terminal.Notef("Skipped %s: it is %s.", name, item.skippedFor)
		}
	}
}

func (r *scanReport) addRows(rows []scanRow) error {
	for _, row := range rows {
		r.rows++
		r.byVerdict[row.Verdict]++
		if row.Action != "" {
			r.ended++
		} else if row.Verdict == verdictLive && row.Error != "" {
			r.notEnded++
		}

		place := fmt.Sprintf("%s:%d", row.File, row.Line)
		if row.Commit != "" {
			place += " in commit " + row.Commit[:shortCommitLength]
		}
		err := r.table.AddRow(row, place, row.Secret, string(row.Verdict), row.KeyID, cmp.Or(row.Name, row.OwnerID), describeCheck(row.secretCheck))
		if err != nil {
			return err
		}
	}
	return nil
}

func describeCheck(check secretCheck) string {
	if check.Verdict == verdictUnknown {
		return "no key of this organization has it"
	}
	if check.Verdict == verdictUnchecked {
		return check.Error
	}

	description := string(check.Status) + " " + strings.ReplaceAll(string(check.Kind), "_", " ")
	switch check.State {
	case "previous":
		description += ", previous secret in its overlap"
	case "retired":
		description += ", former secret"
	}
	switch {
	case check.Action == "revoked":
		return description + "; now revoked"
	case check.Action != "":
		return description + "; overlap now ended"
	case check.Error != "":
		return description + "; " + check.Error
	}
	return description
}

// finish prints a summary, and returns the error that gives the exit code.
func (r *scanReport) finish(scannedFiles int64) error {
	summary := fmt.Sprintf("Scanned %s, and found %s", terminal.FormatCount(scannedFiles, "file"), terminal.FormatCount(r.rows, "secret"))
	var counts []string
	for _, verdict := range []verdict{verdictLive, verdictDead, verdictUnknown, verdictUnchecked} {
		if count := r.byVerdict[verdict]; count > 0 && !r.offline {
			counts = append(counts, fmt.Sprintf("%d %s", count, verdict))
		}
	}
	if len(counts) > 0 {
		summary += ": " + strings.Join(counts, ", ")
	}
	if r.ended > 0 {
		summary += fmt.Sprintf(". Ended %d", r.ended)
	}
	if r.skipped > 0 {
		summary += ". Skipped " + terminal.FormatCount(r.skipped, "path")
	}
	r.terminal.Notef("%s.", summary)

	var gaps []string
	if r.failed > 0 {
		gaps = append(gaps, terminal.FormatCount(r.failed, "path")+" could not be scanned")
	}
	if unchecked := r.byVerdict[verdictUnchecked]; unchecked > 0 && !r.offline {
		gaps = append(gaps, terminal.FormatCount(unchecked, "secret")+" could not be checked")
	}
	if r.notEnded > 0 {
		gaps = append(gaps, terminal.FormatCount(r.notEnded, "live secret")+" could not be ended")
	}

	foundLeak := r.byVerdict[verdictLive] > 0 || (r.offline && r.rows > 0)
	switch {
	case len(gaps) > 0 && (!foundLeak || r.notEnded > 0):
		return fmt.Errorf("the scan is incomplete: %s", strings.Join(gaps, ", and "))
	case len(gaps) > 0:
		r.terminal.Notef("The scan is incomplete: %s.", strings.Join(gaps, ", and "))
		return errCheckFailed
	case foundLeak:
		return errCheckFailed
	}
	return nil
}

// maskFoundSecret returns the text to show for a secret whose prefix is only a guess.
// A long guess is left out, because it includes the text before the secret, which may be another secret.
func maskFoundSecret(secret domain.Secret) string {
	// A diff marks a removed line with a hyphen.
	found := domain.GeneratedSecret{Secret: domain.Secret(strings.TrimLeft(string(secret), "-"))}
	if len(found.Secret)-len(found.Body()) > maxGuessedPrefixBytes {
		return found.Redacted()
	}
	return found.RedactedWithPrefix()
}

// maskPath hides the secrets in a file's name, including one that is escaped as in a saved URL.
func maskPath(path string) string {
	masked := domain.MaskSecrets(path)
	for _, escaped := range domain.FindGeneratedSecrets(masked) {
		masked = strings.ReplaceAll(masked, strings.TrimPrefix(escaped.Body(), "_"), "****")
	}
	if len(domain.FindGeneratedSecrets(masked)) > 0 {
		return "(a name with a secret in it)"
	}
	return masked
}
