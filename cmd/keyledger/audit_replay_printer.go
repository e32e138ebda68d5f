package main

import (
	"bytes"
	"fmt"
	"runtime"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/keyledger/keyledger/api/native"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// replayedKey is one line of the JSON output of audit replay. It is a key as the API shows it, with two more fields.
type replayedKey struct {
	native.Key
	OrganizationID domain.ID `json:"organization_id"`
	// EffectivePermissions includes those of the key's roles and of its owner's plan.
	EffectivePermissions []string `json:"effective_permissions"`
}

// replayPrinter prints the keys of a replay.
type replayPrinter struct {
	asJSON bool
	output bufferedOutput
	table  *terminal.Table
}

func newReplayPrinter(cmd *cobra.Command, term *terminal.Terminal, showOrganization bool) *replayPrinter {
	output := newBufferedOutput(cmd, term)
	columns := []terminal.Column{
		{Title: "ID"},
		{Title: "NAME", Truncate: true},
		{Title: "STATUS"},
		{Title: "OWNER", Truncate: true},
		{Title: "ROLES", Truncate: true, Optional: true},
		{Title: "PERMISSIONS", Truncate: true, Optional: true},
		{Title: "EXPIRES", Optional: true},
	}
	if showOrganization {
		columns = append(columns, terminal.Column{Title: "ORGANIZATION"})
	}
	return &replayPrinter{asJSON: term.JSON, output: output, table: output.terminal.NewTable(columns...)}
}

func (p *replayPrinter) print(keys []listing.KeyView) error {
	if p.asJSON {
		return p.printJSON(keys)
	}
	return p.printRows(keys)
}

func (p *replayPrinter) printRows(keys []listing.KeyView) error {
	for i := range keys {
		key := &keys[i]
		roles := strings.Join(key.RoleNames(), ",")
		permissions := strings.Join(key.Slugs(), ",")
		expires := ""
		if key.ExpiresAt != 0 {
			expires = key.ExpiresAt.String()
		}

		// The table ignores the last cell if it has no column for the organization.
		err := p.table.AddRow(nil,
			string(key.ID), key.Name, string(key.Status), key.Owner.ExternalID, roles, permissions, expires, string(key.Org))
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *replayPrinter) printJSON(keys []listing.KeyView) error {
	lines, err := encodeKeysInParallel(keys)
	if err != nil {
		return err
	}

	for _, line := range lines {
		if _, err := p.output.buffer.WriteString(line); err != nil {
			return fmt.Errorf("print the keys: %w", err)
		}
		if err := p.output.buffer.WriteByte('\n'); err != nil {
			return fmt.Errorf("print the keys: %w", err)
		}
	}
	return nil
}

func (p *replayPrinter) flush() error {
	if err := p.table.Flush(); err != nil {
		return err
	}
	return p.output.flush()
}

// encodeKeysInParallel returns a line of JSON for each key. It uses every core,
// because encoding the keys takes as long as replaying the whole log.
func encodeKeysInParallel(keys []listing.KeyView) ([]string, error) {
	lines := make([]string, len(keys))
	keysPerWorker := len(keys)/runtime.GOMAXPROCS(0) + 1

	var workers errgroup.Group
	for start := 0; start < len(keys); start += keysPerWorker {
		end := min(start+keysPerWorker, len(keys))
		workers.Go(func() error { return encodeKeys(keys[start:end], lines[start:end]) })
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	return lines, nil
}

// encodeKeys stores the JSON of keys[i] in lines[i].
func encodeKeys(keys []listing.KeyView, lines []string) error {
	// Both variables are reused, so that they are allocated only once.
	var line bytes.Buffer
	var key replayedKey
	for i := range keys {
		key = replayedKey{Key: native.KeyOf(keys[i]), OrganizationID: keys[i].Org, EffectivePermissions: keys[i].EffectiveSlugs}
		line.Reset()
		if err := json.MarshalWrite(&line, &key); err != nil {
			return fmt.Errorf("encode key %s: %w", keys[i].ID, err)
		}
		lines[i] = terminal.Escape(line.String())
	}
	return nil
}
