package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
)

type eventsTailOptions struct {
	apiOptions
	filter   client.EventFilter
	lines    uint
	limit    uint
	noFollow bool
}

// tailColumns has expected widths because each event is printed when it arrives,
// before the widths of later events are known.
var tailColumns = []terminal.Column{
	{Title: "POSITION"},
	{Title: "TIME"},
	{Title: "TYPE", ExpectedWidth: len("owner.credits_exhausted")},
	{Title: "SUBJECT", ExpectedWidth: 27, Optional: true},
	{Title: "BY", ExpectedWidth: 20, Truncate: true, Optional: true},
	{Title: "DETAILS", ExpectedWidth: 30, Truncate: true, Optional: true},
}

func eventsTailCommand() *cobra.Command {
	var o eventsTailOptions
	cmd := &cobra.Command{
		Use:   "tail",
		Short: "Show the last events, and new ones as they come",
		Long: `Show the last events, and new ones as they come, until interrupted.
After an outage it goes on where it was, and misses none.`,
		Example: `  keyledger events tail
  keyledger events tail --type key.revoked --json
  keyledger events tail --owner user_42 --from 7d --no-follow
  keyledger events tail --after 0 --no-follow --json > events.jsonl`,
	}
	o.configure(cmd, o.run)

	flags := cmd.Flags()
	flags.UintVarP(&o.lines, "lines", "n", 10, "start this many events back, up to 1,000")
	flags.Int64Var(&o.filter.After, "after", 0, "start after this `position` instead; 0 is the start of the log")
	flags.StringSliceVar(&o.filter.Types, "type", nil, "only events of this `type`, such as key.revoked")
	flags.StringVar(&o.filter.KeyID, "key", "", "only events of the key with this `id`")
	addSingleFlag(cmd, &o.filter.OwnerID, "owner", "only events of the owner with this `id`, and of its keys")
	addSingleFlag(cmd, &o.filter.Actor, "actor", "only what the root key with this `id` did, or else this acting user")
	addTimeFlag(cmd, &o.filter.From, beforeNow, "from", "start at this time, such as 2026-03-01 or 7d")
	addTimeFlag(cmd, &o.filter.To, beforeNow, "to", "stop before this time")
	flags.StringVar(&o.filter.Log, "log", "lifecycle", "lifecycle or usage")
	flags.UintVarP(&o.limit, "limit", "L", 0, "stop after this many events")
	flags.BoolVar(&o.noFollow, "no-follow", false, "stop at the end of the log")
	cmd.MarkFlagsMutuallyExclusive("lines", "after")
	// KEYLEDGER_ACTOR and KEYLEDGER_OWNER are for writing keys, and would silently hide events. KEYLEDGER_FROM names an audit export.
	ignoreVariables(cmd, "actor", "owner", "from")
	setFlagCompletions(cmd, "log", "lifecycle", "usage")
	return cmd
}

func (o *eventsTailOptions) run(cmd *cobra.Command, _ []string) error {
	ctx := cmd.Context()
	for _, text := range []string{o.filter.OwnerID, o.filter.Actor} {
		if domain.MaskSecrets(text) != text {
			return errors.New("--owner and --actor are sent in a URL, so they must not contain a secret: give an id")
		}
	}

	hasStart := cmd.Flags().Changed("after") || (!o.filter.From.IsZero() && !cmd.Flags().Changed("lines"))
	if !hasStart {
		position, err := o.positionBeforeLastLines(ctx)
		if err != nil {
			return err
		}
		o.filter.After = position
	}

	table := o.terminal.NewTable(tailColumns...)
	var printed uint
	for event, err := range o.events(ctx) {
		// An interrupt is the normal way to stop following.
		if ctx.Err() != nil && !o.noFollow {
			return nil
		}
		if err != nil {
			return err
		}

		if err := o.printEvent(table, event); err != nil {
			return err
		}
		printed++
		if printed == o.limit {
			return nil
		}
	}
	return nil
}

// positionBeforeLastLines returns the position after which the last o.lines matching events lie.
func (o *eventsTailOptions) positionBeforeLastLines(ctx context.Context) (int64, error) {
	if o.lines > client.MaxBatch {
		return 0, fmt.Errorf("--lines must be at most %d, got %d: for more, use --after", client.MaxBatch, o.lines)
	}

	// Even for --lines 0, one event is needed to find the end of the log.
	var oldestPosition int64
	for event, err := range o.client.Events.ListBackward(ctx, o.filter, max(int(o.lines), 1)) {
		if err != nil {
			return 0, err
		}
		oldestPosition = event.Position
	}

	if o.lines == 0 || oldestPosition == 0 {
		return oldestPosition, nil
	}
	return oldestPosition - 1, nil
}

func (o *eventsTailOptions) events(ctx context.Context) iter.Seq2[client.Event, error] {
	if o.noFollow {
		return o.client.Events.List(ctx, o.filter)
	}
	if o.filter.To.IsZero() {
		return o.client.Events.Follow(ctx, o.filter)
	}
	return o.followUntilEnd(ctx)
}

// followUntilEnd follows the log until the time --to, and then lists the events that the stream had yet to send.
func (o *eventsTailOptions) followUntilEnd(ctx context.Context) iter.Seq2[client.Event, error] {
	return func(yield func(client.Event, error) bool) {
		filter := o.filter
		untilEnd, cancel := context.WithDeadline(ctx, filter.To)
		defer cancel()
		for event, err := range o.client.Events.Follow(untilEnd, filter) {
			if untilEnd.Err() != nil {
				break
			}
			if !yield(event, err) || err != nil {
				return
			}
			filter.After = event.Position
		}
		o.client.Events.List(ctx, filter)(yield)
	}
}

func (o *eventsTailOptions) printEvent(table *terminal.Table, event client.Event) error {
	eventTime := terminal.ExactTime(event.Time)
	if o.terminal.StdoutIsTerminal() {
		// A relative time such as "just now" would become wrong while it stays on the screen.
		eventTime = event.Time.Local().Format(time.Stamp)
	}

	err := table.AddRow(asAPIJSON(event),
		fmt.Sprint(event.Position), eventTime, event.Type, event.Subject, formatActor(event.Actor), summarizeEvent(event))
	if err != nil {
		return err
	}
	return table.Flush()
}
