package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

type adminNodesOptions struct {
	databaseOptions
	caches bool
}

// nodeResult is one line of the JSON output of admin nodes.
type nodeResult struct {
	ID          string      `json:"id"`
	Description string      `json:"description"`
	StartedAt   domain.Time `json:"started_at"`
	LeaseUntil  domain.Time `json:"lease_until"`
	// Applied is the last position of the lifecycle log that the node has applied.
	Applied int64 `json:"applied"`
	// Behind is the number of events that the node has not applied yet.
	Behind int64 `json:"behind"`
	// Format is the newest log format that the node can read.
	Format int `json:"format"`
	// Every line repeats these two fields, because each line of the output must be a node that holds a lease.
	LogFormat int `json:"log_format"`
	// LogFormatHeldBackBy has the ids of the nodes that keep the format from rising, including those whose leases have lapsed.
	LogFormatHeldBackBy []string `json:"log_format_held_back_by"`
}

var nodeColumns = []terminal.Column{
	{Title: "ID"},
	{Title: "NODE", Truncate: true},
	{Title: "STARTED"},
	{Title: "LEASE LEFT"},
	{Title: "BEHIND"},
	{Title: "FORMAT"},
}

func adminNodesCommand() *cobra.Command {
	var o adminNodesOptions
	cmd := &cobra.Command{
		Use:   "nodes",
		Short: "List the nodes that hold a lease, and show the log's format",
	}
	cmd.Flags().BoolVar(&o.caches, "caches", false, "list the clients' caches that hold a lease, in place of the nodes")
	o.configure(cmd, o.run)
	return cmd
}

func (o *adminNodesOptions) run(cmd *cobra.Command, _ []string) error {
	ctx := cmd.Context()
	return o.withStore(ctx, func(store *eventstore.Store) error {
		caches, err := eventstore.CacheLeases(ctx, store.Pool)
		if err != nil {
			return err
		}
		if o.caches {
			return printCaches(o.terminal, caches)
		}
		if err := o.printNodes(ctx, store); err != nil {
			return err
		}
		if len(caches) > 0 {
			o.terminal.Notef("Clients hold leases for %s. Pass --caches to list them.", terminal.FormatCount(int64(len(caches)), "cache"))
		}
		return nil
	})
}

func (o *adminNodesOptions) printNodes(ctx context.Context, store *eventstore.Store) error {
	leases, err := store.Leases(ctx)
	if err != nil {
		return err
	}
	bounds, err := eventstore.ReadBounds(ctx, store.Pool, eventstore.Lifecycle)
	if err != nil {
		return err
	}
	format, err := readLogFormat(ctx, store, leases)
	if err != nil {
		return err
	}

	table := o.terminal.NewTable(nodeColumns...)
	for _, lease := range leases {
		node := nodeResult{
			ID:                  lease.Node,
			Description:         lease.Description,
			StartedAt:           domain.TimeOf(lease.StartedAt),
			LeaseUntil:          domain.TimeOf(lease.Until),
			Applied:             lease.Applied,
			Behind:              bounds.Head.Position - lease.Applied,
			Format:              lease.Format,
			LogFormat:           format.current,
			LogFormatHeldBackBy: format.heldBackByIDs(),
		}
		started := o.terminal.FormatTime(lease.StartedAt)
		leaseLeft := lease.Until.Sub(lease.Now).Round(time.Millisecond)
		err := table.AddRow(node, node.ID, node.Description, started, leaseLeft.String(), fmt.Sprint(node.Behind), fmt.Sprint(node.Format))
		if err != nil {
			return err
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	format.printNotes(o.terminal)
	return nil
}
