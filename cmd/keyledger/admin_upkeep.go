package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/server"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/usage"
)

func migrateCommand() *cobra.Command {
	a := adminRun{database: database{migrate: true}}
	return a.command(&cobra.Command{
		Use:   "migrate",
		Short: "Create or upgrade the schema, as a starting node also does",
		RunE: func(cmd *cobra.Command, _ []string) error {
			return a.withStore(cmd.Context(), func(*eventstore.Store) error {
				return terminal.New(cmd, a.asJSON).Result(struct {
					Format int64 `json:"format"`
				}{eventstore.Format()}, fmt.Sprintf("The database is up to date, at format %d.", eventstore.Format()))
			})
		},
	})
}

func pruneCommand() *cobra.Command {
	var a adminRun
	retention := server.Defaults().UsageRetention
	cmd := a.command(&cobra.Command{
		Use:     "prune",
		Short:   "Drop old usage events, and keep what they came to",
		Example: "  keyledger admin prune --usage-retention 30d",
		RunE: func(cmd *cobra.Command, _ []string) error {
			return a.withStore(cmd.Context(), func(store *eventstore.Store) (err error) {
				var pruned int64
				if retention > 0 {
					pruned, err = usage.Prune(cmd.Context(), store, domain.TimeOf(time.Now()).Add(-retention))
				}
				if err != nil {
					return err
				}
				return terminal.New(cmd, a.asJSON).Result(struct {
					Pruned int64 `json:"pruned"`
				}{pruned}, fmt.Sprintf("Usage events pruned: %d.", pruned))
			})
		},
	})
	spanFlag(cmd, &retention, "usage-retention", "how long usage events are kept; 0 is forever")
	return cmd
}

type liveNode struct {
	ID          string      `json:"id"`
	Description string      `json:"description"`
	StartedAt   domain.Time `json:"started_at"`
	LeaseUntil  domain.Time `json:"lease_until"`
	Applied     int64       `json:"applied"`
	Behind      int64       `json:"behind"`
}

func nodesCommand() *cobra.Command {
	var a adminRun
	return a.command(&cobra.Command{
		Use:   "nodes",
		Short: "List the nodes that hold a lease",
		RunE: func(cmd *cobra.Command, _ []string) error {
			return a.withStore(cmd.Context(), func(store *eventstore.Store) error {
				leases, err := store.Leases(cmd.Context())
				if err != nil {
					return err
				}
				bounds, err := eventstore.ReadBounds(cmd.Context(), store.Pool, eventstore.Lifecycle)
				if err != nil {
					return err
				}
				t := terminal.New(cmd, a.asJSON)
				table := t.Table([]terminal.Column{{Title: "ID"}, {Title: "NODE", Shrinks: true}, {Title: "STARTED"}, {Title: "LEASE LEFT"}, {Title: "BEHIND"}}...)
				for _, l := range leases {
					n := liveNode{l.Node, l.Description, domain.TimeOf(l.StartedAt), domain.TimeOf(l.Until), l.Applied, bounds.Head.Position - l.Applied}
					if err := table.Add(n, n.ID, n.Description, t.Time(l.StartedAt), l.Until.Sub(l.Now).Round(time.Millisecond).String(), fmt.Sprint(n.Behind)); err != nil {
						return err
					}
				}
				return table.Flush()
			})
		},
	})
}
