package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
)

func auditRebuildCommand() *cobra.Command {
	var a auditRun
	return a.checking(&cobra.Command{
		Use:   "rebuild",
		Short: "Fold the logs afresh and correct the read model, while nodes serve",
	}, func(cmd *cobra.Command, _ []string) error {
		n, err := a.listDifferences(cmd, replay.Rebuild)
		if err == nil {
			a.Note("Rebuilt the listing and usage. Rows corrected in the listing: %d. Nodes are reloading their keys.", n)
		}
		return err
	})
}

func (a *auditRun) compare(cmd *cobra.Command) error {
	n, err := a.listDifferences(cmd, replay.Compare)
	switch {
	case err != nil:
		return err
	case n > 0:
		a.Note("Rows that differ from the log: %d. `keyledger audit rebuild` corrects them.", n)
		return errCheckFailed
	}
	a.Note("The logs are whole, and the read model matches them.")
	return nil
}

func (a *auditRun) listDifferences(cmd *cobra.Command, find func(context.Context, *eventstore.Store, func(listing.Difference) error) error) (n int, err error) {
	table := a.Table(terminal.Column{Title: "TABLE"}, terminal.Column{Title: "ID"}, terminal.Column{Title: "DIFFERENCE"})
	err = a.withStore(cmd.Context(), func(store *eventstore.Store) error {
		return find(cmd.Context(), store, func(d listing.Difference) error {
			n++
			return table.Add(d, d.Table, string(d.ID), d.What)
		})
	})
	return n, cmp.Or(err, table.Flush())
}
