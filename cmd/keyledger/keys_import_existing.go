package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/domain"
)

// maxParallelKeyReads is the number of existing keys that an import reads at a time.
const maxParallelKeyReads = 8

// sentRow is a row that the service has accepted, and that limits its key's life.
type sentRow struct {
	row *keyfile.Row
	// existed is true if the service created no key for the row.
	existed bool
	// keyIDs has the keys that had the row's secret before, under any hash scheme.
	keyIDs []string
}

// compareWithExistingKeys marks each row as bad whose secret belongs to a key that is more alive than the row says.
// It does not change the key, because someone may have rotated it or enabled it on purpose.
func (p *importPass) compareWithExistingKeys(ctx context.Context, rows []sentRow) error {
	if err := p.addKeysOfOtherSchemes(ctx, rows); err != nil {
		return err
	}

	// When a file is imported a second time, the keys of all its revoked rows are revoked
	// already. One request finds that out, and saves reading the keys one by one.
	revokedRowsMatch, err := p.keysOfRevokedRowsAreRevoked(ctx, rows)
	if err != nil {
		return err
	}

	var mayNotRead atomic.Bool
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(maxParallelKeyReads)
	for _, sent := range rows {
		if len(sent.keyIDs) == 0 || (sent.row.IsRevoked() && revokedRowsMatch) || mayNotRead.Load() {
			continue
		}
		group.Go(func() error {
			err := p.compareRow(ctx, sent)
			if errors.Is(err, client.ErrPermissionDenied) {
				mayNotRead.Store(true)
				return nil
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}

	if mayNotRead.Load() {
		p.noteOnce("Some keys in the file already exist. The root key lacks keys:read, so the command cannot check " +
			"that they have the status, expiry and credits that the file gives.")
	}
	return nil
}

func (p *importPass) keysOfRevokedRowsAreRevoked(ctx context.Context, rows []sentRow) (bool, error) {
	var keyIDs []string
	for _, sent := range rows {
		if sent.row.IsRevoked() {
			keyIDs = append(keyIDs, sent.keyIDs...)
		}
	}

	for batch := range slices.Chunk(keyIDs, client.MaxBatch) {
		// A dry run counts the keys that are not revoked yet.
		unrevoked, err := p.keys.RevokeMany(ctx, client.Revocation{IDs: batch, DryRun: true})
		if err != nil || unrevoked > 0 {
			return false, err
		}
	}
	return true, nil
}

// compareRow reads the row's keys. If any is too alive, it sets the row's Err, with a command for each such key.
func (p *importPass) compareRow(ctx context.Context, sent sentRow) error {
	limit := lifespanOfRow(sent.row, p.readOptions.Now)

	var cause string
	var commands []string
	for _, id := range domain.Distinct(sent.keyIDs) {
		key, err := p.keys.Get(ctx, id)
		if err != nil {
			return err
		}

		span := lifespanOfKey(key)
		allowed := allowingForRefill(limit, span)
		kind := span.excessOver(allowed)
		if kind == noExcess {
			continue
		}
		if cause == "" {
			cause = fmt.Sprintf("it %s, but its key is there already and %s", limit.describe(kind), span.describe(kind))
		}
		commands = append(commands, "`"+commandThatLimits(id, span, allowed)+"`")
	}

	if cause != "" {
		sent.row.Err = fmt.Errorf("%s: run %s", cause, strings.Join(commands, " and "))
	}
	return nil
}

// allowingForRefill raises a row's balance to its refill's amount, because the key may have been refilled since its import.
func allowingForRefill(row, key lifespan) lifespan {
	if row.credits == nil || row.credits.Refill == nil || key.credits == nil || key.credits.Refill == nil {
		return row
	}
	row.credits = &client.Credits{Remaining: max(row.credits.Remaining, row.credits.Refill.Amount), Refill: row.credits.Refill}
	return row
}

// commandThatLimits returns the command that brings a key within a limit in every respect.
func commandThatLimits(id string, key, limit lifespan) string {
	if limit.status == client.StatusRevoked {
		return "keyledger keys revoke " + id
	}
	command := "keyledger keys update " + id
	if limit.status != client.StatusActive {
		return command + " --disable"
	}

	if key.exceedsIn(laterExpiry, limit) {
		command += " --expires " + limit.end.Format(time.RFC3339Nano)
	}
	if key.exceedsIn(moreCredits, limit) {
		command += fmt.Sprintf(" --credits %d", limit.credits.Remaining)
	}
	if key.exceedsIn(largerRefill, limit) {
		command += refillFlag(limit.credits.Refill, key)
	}
	return command
}

// refillFlag returns the flag that gives a key this refill, with a space before it. The refill may be nil.
func refillFlag(refill *client.Refill, key lifespan) string {
	switch {
	case refill == nil && key.credits == nil:
		return ""
	case refill == nil:
		return " --clear refill"
	case refill.Day > 0:
		return fmt.Sprintf(" --refill %d/%s/%d", refill.Amount, refill.Interval, refill.Day)
	default:
		return fmt.Sprintf(" --refill %d/%s", refill.Amount, refill.Interval)
	}
}
