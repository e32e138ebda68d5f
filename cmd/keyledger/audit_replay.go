package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
)

type auditReplayOptions struct {
	auditOptions
	at       time.Time
	position int64
	org      string
	statuses []string
	rootKeys bool
	compare  bool
}

func auditReplayCommand() *cobra.Command {
	var o auditReplayOptions
	cmd := &cobra.Command{
		Use:   "replay",
		Short: "Show the keys as they were, folded from the log",
		Example: `  keyledger audit replay --at 2026-03-03 --status active
  keyledger audit replay --position 42 --from export.jsonl --json
  keyledger audit replay --compare`,
	}
	o.configure(cmd, o.run)
	o.addFromFlag(cmd)

	flags := cmd.Flags()
	addTimeFlag(cmd, &o.at, beforeNow, "at",
		"a date (its start, in UTC), an RFC 3339 time, or how long ago, such as 30d (default now)")
	flags.Int64Var(&o.position, "position", 0, "just after this event of the lifecycle log")
	flags.StringVar(&o.org, "org", "", "only the organization with this id or name")
	flags.StringSliceVar(&o.statuses, "status", nil, "only keys that were then active, disabled, expired or revoked")
	flags.BoolVar(&o.rootKeys, "root-keys", false, "root keys, in place of customer keys")
	flags.BoolVar(&o.compare, "compare", false, "name each row of the read model that differs from the log")

	cmd.MarkFlagsMutuallyExclusive("compare", "at", "position")
	for _, flag := range []string{"from", "org", "status", "root-keys"} {
		cmd.MarkFlagsMutuallyExclusive("compare", flag)
	}
	return cmd
}

func (o *auditReplayOptions) run(cmd *cobra.Command, _ []string) error {
	if o.compare {
		return o.compareReadModel(cmd.Context())
	}

	if err := o.validateStatuses(); err != nil {
		return err
	}
	until, err := o.endPoint(cmd)
	if err != nil {
		return err
	}
	startGCTuner(cmd.Context(), newWarningLogger())

	var state *replay.State
	err = o.withLedger(cmd, eventstore.PrivateParts, func(ctx context.Context, ledger *audit.Ledger) error {
		var err error
		state, err = replay.Replay(ctx, ledger, until)
		return err
	})
	if state != nil {
		defer state.Close()
	}
	if err != nil {
		return err
	}
	return o.printKeys(cmd, state)
}

func (o *auditReplayOptions) compareReadModel(ctx context.Context) error {
	differences, err := o.printDifferences(ctx, replay.Compare)
	if err != nil {
		return err
	}
	if differences > 0 {
		o.terminal.Notef("Rows that differ from the log: %d. `keyledger audit rebuild` corrects them.", differences)
		return errCheckFailed
	}
	o.terminal.Notef("The logs are whole, and the read model matches them.")
	return nil
}

func (o *auditReplayOptions) validateStatuses() error {
	for _, status := range o.statuses {
		if !slices.Contains(domain.Statuses, domain.Status(status)) {
			return fmt.Errorf("--status must be active, disabled, expired or revoked, got %q", status)
		}
	}
	return nil
}

// endPoint returns the point at which the replay stops. The zero Point means the end of the log.
func (o *auditReplayOptions) endPoint(cmd *cobra.Command) (replay.Point, error) {
	if cmd.Flags().Changed("position") && o.position < 1 {
		return replay.Point{}, fmt.Errorf("--position must be 1 or more, got %d", o.position)
	}
	point := replay.Point{Position: o.position}

	if !o.at.IsZero() {
		point.Time = domain.TimeOf(o.at)
		if point.Time < 1 {
			return replay.Point{}, errors.New("--at must be after 1970")
		}
	}
	return point, nil
}

// printKeys prints the keys of the replayed state that the flags select.
func (o *auditReplayOptions) printKeys(cmd *cobra.Command, state *replay.State) error {
	orgID, err := organizationFilter(state.Organizations, o.org)
	if err != nil {
		return err
	}

	showOrganization := orgID == "" && len(state.Organizations) > 1
	printer := newReplayPrinter(cmd, o.terminal, showOrganization)
	count := 0
	err = state.Keys(cmd.Context(), func(keys []listing.KeyView) error {
		keys = slices.DeleteFunc(keys, func(key listing.KeyView) bool { return !o.selectsKey(&key, orgID) })
		count += len(keys)
		return printer.print(keys)
	})
	if err != nil {
		_ = printer.flush() // Show the keys that were read before the failure.
		return err
	}
	if err := printer.flush(); err != nil {
		return err
	}

	o.terminal.Notef("Keys at %s, after position %d: %d.", state.Time, state.Position, count)
	if state.UsagePruned {
		o.terminal.Notef("Usage has been pruned since, " +
			"so a key that was used later may lack its last use and its spends of that time.")
	}
	return nil
}

// selectsKey reports whether the flags select a key. An empty orgID means every organization.
func (o *auditReplayOptions) selectsKey(key *listing.KeyView, orgID domain.ID) bool {
	if key.Root != o.rootKeys {
		return false
	}
	if orgID != "" && key.Org != orgID {
		return false
	}
	return len(o.statuses) == 0 || slices.Contains(o.statuses, string(key.Status))
}
