package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

func eventsCommand() *cobra.Command {
	cmd := group("events", "Watch what happens", tailCommand())
	cmd.SetGlobalNormalizationFunc(apiNamesToo)
	return cmd
}

type tail struct {
	remote
	filter       client.EventFilter
	lines, limit uint
	noFollow     bool
}

func tailCommand() *cobra.Command {
	var t tail
	cmd := t.command(&cobra.Command{
		Use:   "tail",
		Short: "Show the last events, and new ones as they come",
		Long: `Show the last events, and new ones as they come, until interrupted.
After an outage it goes on where it was, and misses none.`,
		Example: `  keyledger events tail
  keyledger events tail --type key.revoked --json
  keyledger events tail --after 0 --no-follow --json > events.jsonl`,
	}, t.run)
	flags := cmd.Flags()
	flags.UintVarP(&t.lines, "lines", "n", 10, "start this many events back, up to 1,000")
	flags.Int64Var(&t.filter.After, "after", 0, "start after this `position` instead; 0 is the start of the log")
	flags.StringSliceVar(&t.filter.Types, "type", nil, "only events of this `type`, such as key.revoked")
	flags.StringVar(&t.filter.KeyID, "key", "", "only events of the key with this `id`")
	flags.StringVar(&t.filter.Log, "log", "lifecycle", "lifecycle or usage")
	flags.UintVarP(&t.limit, "limit", "L", 0, "stop after this many events")
	flags.BoolVar(&t.noFollow, "no-follow", false, "stop at the end of the log")
	cmd.MarkFlagsMutuallyExclusive("lines", "after")
	completeWith(cmd, "log", "lifecycle", "usage")
	return cmd
}

func (t *tail) run(cmd *cobra.Command, _ []string) error {
	ctx := cmd.Context()
	if !cmd.Flags().Changed("after") {
		if err := t.rewind(ctx); err != nil {
			return err
		}
	}
	events := t.Events.Follow(ctx, t.filter)
	if t.noFollow {
		events = t.Events.List(ctx, t.filter)
	}
	// Rows are printed as they come, so the widths are those of what may come.
	table := t.Table(
		terminal.Column{Title: "POSITION"}, terminal.Column{Title: "TIME"}, terminal.Column{Title: "TYPE", Width: 20},
		terminal.Column{Title: "SUBJECT", Width: 27, Optional: true}, terminal.Column{Title: "BY", Width: 20, Shrinks: true, Optional: true},
		terminal.Column{Title: "DETAILS", Width: 30, Shrinks: true, Optional: true})
	shown := uint(0)
	for e, err := range events {
		if ctx.Err() != nil && !t.noFollow {
			return nil
		} else if err != nil {
			return err
		}
		at := terminal.Exact(e.Time)
		if t.OnScreen() {
			// "Just now" would not stay true on the screen.
			at = e.Time.Local().Format(time.Stamp)
		}
		err = table.Add(sent(e), fmt.Sprint(e.Position), at, e.Type, e.Subject, actorName(e.Actor), details(e))
		shown++
		if err = errors.Join(err, table.Flush()); err != nil || shown == t.limit {
			return err
		}
	}
	return nil
}

// rewind moves the filter to just before the last lines.
func (t *tail) rewind(ctx context.Context) error {
	if t.lines > client.MaxBatch {
		return fmt.Errorf("--lines must be at most %d, got %d: for more, use --after", client.MaxBatch, t.lines)
	}
	last, err := t.Events.Last(ctx, t.filter, max(int(t.lines), 1))
	if len(last) > 0 {
		t.filter.After = last[0].Position - int64(min(t.lines, 1))
	}
	return err
}

// actorName always has the root key: the user is only what that key's holder claimed.
func actorName(a client.EventActor) string {
	rootKey := authorName(client.Author{Type: "root_key", ID: a.RootKeyID})
	switch {
	case a.RootKeyID == "":
		return cmp.Or(a.UserID, "keyledger")
	case a.UserID == "":
		return rootKey
	}
	return a.UserID + " with " + rootKey
}

// details is the gist of an event: what changed, or why, or the name.
func details(e client.Event) string {
	var gist struct {
		Changed []string `json:"changed"`
		Reason  string   `json:"reason"`
		Name    string   `json:"name"`
	}
	for _, part := range [][]byte{e.Data, e.Private} {
		if jsonText(part) != "" {
			_ = json.Unmarshal(part, &gist) // an event of another shape has no gist
		}
	}
	return cmp.Or(strings.Join(gist.Changed, ", "), gist.Reason, gist.Name)
}
