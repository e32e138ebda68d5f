package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/domain"
)

// maxParallelKeyReads is the number of existing keys that an import reads at a time.
const maxParallelKeyReads = 8

// sentRow is a row that the service has accepted, and that stops, limits or restricts its key.
type sentRow struct {
	row *keyfile.Row
	// existed is true if the service created no key for the row.
	existed bool
	// keyIDs has the keys that had the row's secret before, under any hash scheme.
	keyIDs []string
}

// compareWithExistingKeys marks a row as bad if its secret belongs to a key that allows more than the row.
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
	existingKeys := make([][]client.Key, len(rows))
	for i, sent := range rows {
		if len(sent.keyIDs) == 0 || (sent.row.IsRevoked() && revokedRowsMatch) || mayNotRead.Load() {
			continue
		}
		group.Go(func() error {
			var err error
			existingKeys[i], err = p.readKeys(ctx, domain.Distinct(sent.keyIDs))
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
	for i, sent := range rows {
		p.compareRow(sent.row, existingKeys[i])
	}

	if mayNotRead.Load() {
		p.noteOnce("Some keys in the file already exist. The root key lacks keys:read, so the command cannot check " +
			"that they have the status, expiry, credits and restrictions that the file gives.")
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

// readKeys returns the keys without their meta and permissions, which can be large.
func (p *importPass) readKeys(ctx context.Context, ids []string) ([]client.Key, error) {
	var keys []client.Key
	for _, id := range ids {
		key, err := p.keys.Get(ctx, id)
		if err != nil {
			return nil, err
		}
		key.Meta, key.Permissions = nil, nil
		keys = append(keys, key)
	}
	return keys, nil
}

// compareRow sets the row's Err if any of its keys allows more than the row, with a command for each such key.
// It assumes that the commands for earlier rows are run first, so that no command undoes a stricter one.
func (p *importPass) compareRow(row *keyfile.Row, keys []client.Key) {
	limit := limitsOfRow(row, p.readOptions.Now)

	var cause string
	var commands []string
	for _, key := range keys {
		existing, hasCommand := p.limitsAfterCommands[key.ID]
		if !hasCommand {
			existing = limitsOfKey(key)
		}
		allowed := allowingForRefill(limit, existing)
		kind := existing.excessOver(allowed)
		if kind == noExcess {
			continue
		}
		if cause == "" {
			cause = fmt.Sprintf("it %s, but its key is there already and %s", limit.describe(kind), existing.describe(kind))
		}
		commands = append(commands, "`"+commandThatLimits(key.ID, existing, allowed)+"`")
		p.limitsAfterCommands[key.ID] = afterLimitingCommand(existing, allowed)
	}

	if cause != "" {
		row.Err = fmt.Errorf("%s: run %s", cause, strings.Join(commands, " and "))
	}
}

// allowingForRefill raises a row's balance to its refill's amount, because the key may have been refilled since its import.
func allowingForRefill(row, key keyLimits) keyLimits {
	if row.credits == nil || row.credits.Refill == nil || key.credits == nil || key.credits.Refill == nil {
		return row
	}
	row.credits = &client.Credits{Remaining: max(row.credits.Remaining, row.credits.Refill.Amount), Refill: row.credits.Refill}
	return row
}
