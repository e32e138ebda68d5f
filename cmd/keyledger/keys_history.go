package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
)

type keysHistoryOptions struct {
	apiOptions
	related bool
	// firstPosition is the position of the key's first event, once that has been read.
	firstPosition int64
}

var historyColumns = []terminal.Column{
	{Title: "POSITION"},
	{Title: "WHEN"},
	{Title: "TYPE"},
	{Title: "BY", Truncate: true},
	{Title: "DETAILS", Truncate: true},
}

func keysHistoryCommand() *cobra.Command {
	var o keysHistoryOptions
	cmd := &cobra.Command{
		Use:   "history {ID | SECRET | -}",
		Short: "Show what was done to a key, when and by whom",
		Long: `Show what was done to a key, when and by whom. The table also has the changes
to the key's roles, its owner and that owner's plan, while the key had them.`,
		Example:           "  keyledger keys history 2m4jLFHhkN1i4VrVHpjJqCOKlPw",
		Args:              argsBetween(1, 1),
		ValidArgsFunction: o.completeKeyIDs,
	}
	o.configure(cmd, o.run)
	cmd.Flags().BoolVar(&o.related, "related", false, "also show the events of its roles, owner and plan (default true, but false with --json)")
	return cmd
}

func (o *keysHistoryOptions) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	if !cmd.Flags().Changed("related") {
		// A script that reads the JSON may take every event for the key's.
		o.related = !o.asJSON
	}

	table := o.terminal.NewTable(historyColumns...)
	err := o.withKeyID(ctx, args[0], func(id string) error {
		return o.addEventRows(ctx, table, client.EventFilter{KeyID: id, IncludeRelated: o.related})
	})
	// The table is flushed after a failure too, to show the events that were read before it.
	if err := errors.Join(err, table.Flush()); err != nil {
		return err
	}
	o.noteRewinds(ctx)
	return nil
}

// noteRewinds mentions each rewind since the key's creation, because the key's history may have lost events in it.
func (o *keysHistoryOptions) noteRewinds(ctx context.Context) {
	for event, err := range o.client.Events.List(ctx, client.EventFilter{Types: []string{domain.LogRewoundType}, After: o.firstPosition}) {
		if err != nil {
			// A node of format 1 refuses this type of event. The history has been printed either way.
			return
		}
		o.terminal.Notef("This history may have a gap. A rewind was recorded at position %d, on %s: the log %s.",
			event.Position, terminal.ExactTime(event.Time), summarizeEvent(event))
	}
}

func (o *keysHistoryOptions) addEventRows(ctx context.Context, table *terminal.Table, filter client.EventFilter) error {
	for event, err := range o.client.Events.List(ctx, filter) {
		if apiErr, ok := errors.AsType[*client.Error](err); ok && filter.IncludeRelated && apiErr.Param == "include_related" {
			o.terminal.Notef("The node is too old to show the events of the key's roles, owner and plan.")
			filter.IncludeRelated = false
			return o.addEventRows(ctx, table, filter)
		}
		if err != nil {
			return err
		}
		filter.After = event.Position
		if o.firstPosition == 0 {
			o.firstPosition = event.Position
		}

		details := summarizeEvent(event)
		if event.Subject != filter.KeyID {
			details = summarizeRelatedEvent(event)
		}
		err := table.AddRow(asAPIJSON(event),
			fmt.Sprint(event.Position), o.terminal.FormatTime(event.Time), event.Type, formatActor(event.Actor), details)
		if err != nil {
			return err
		}
	}
	return nil
}

// summarizeRelatedEvent names the role, owner or plan that an event is about, and says what a role or a plan grants afterwards.
func summarizeRelatedEvent(event client.Event) string {
	var fields struct {
		Name        string         `json:"name"`
		OwnerID     string         `json:"owner_id"`
		Permissions []domain.Grant `json:"permissions"`
	}
	// A part that is erased or hidden adds nothing.
	_ = json.Unmarshal(event.Data, &fields)
	_ = json.Unmarshal(event.Private, &fields)
	subject := cmp.Or(fields.Name, fields.OwnerID, event.Subject)

	if event.Type == "role.updated" || event.Type == "plan.updated" {
		slugs := make([]string, len(fields.Permissions))
		for i, grant := range fields.Permissions {
			slugs[i] = grant.Slug
		}
		return subject + " grants " + cmp.Or(strings.Join(slugs, ", "), "nothing")
	}
	if summary := summarizeMeteringEvent(event); summary != "" {
		return subject + ": " + summary
	}
	return subject
}
