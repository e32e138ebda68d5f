package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
	"github.com/keyledger/keyledger/eventstore/rewinds"
)

const (
	// maxSampleLines is how many lines of each group are printed for people.
	maxSampleLines = 10
	// maxUnverifiedRunes is how much of an unverified message's subject or body is printed for people.
	maxUnverifiedRunes = 400
)

// sample counts the lines of a list, and keeps the first few.
type sample struct {
	count int64
	lines []string
}

// groupedSamples is a list in groups, such as by type of event. Each group has its own sample, so that a large group cannot hide a small group.
type groupedSamples map[string]sample

func (g groupedSamples) add(group, line string) {
	s := g[group]
	s.count++
	if len(s.lines) < maxSampleLines {
		s.lines = append(s.lines, line)
	}
	g[group] = s
}

func (g groupedSamples) count() int64 {
	var total int64
	for _, s := range g {
		total += s.count
	}
	return total
}

// format returns the list under a title. It escapes the groups' names and the lines.
func (g groupedSamples) format(title string) string {
	if len(g) == 0 {
		return title + ": none\n"
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s\n", title, humanize.Comma(g.count()))
	for _, group := range slices.Sorted(maps.Keys(g)) {
		s := g[group]
		fmt.Fprintf(&text, "  %s (%s)\n", terminal.Escape(group), humanize.Comma(s.count))
		for _, line := range s.lines {
			fmt.Fprintf(&text, "    %s\n", terminal.Escape(line))
		}
		if more := s.count - int64(len(s.lines)); more > 0 {
			fmt.Fprintf(&text, "    and %s more, which --json lists\n", humanize.Comma(more))
		}
	}
	return text.String()
}

func printRewindsAsText(ctx context.Context, db postgres.Querier, term *terminal.Terminal, all []rewinds.Rewind) error {
	if len(all) == 0 {
		if err := term.PrintResult(nil, "No rewind is on record."); err != nil {
			return err
		}
	}
	for _, rewind := range all {
		details, err := formatRewindDetails(ctx, db, rewind)
		if err != nil {
			return err
		}
		heading := term.Colorize(terminal.Bold, "Rewind "+terminal.Escape(string(rewind.ID)))
		if err := term.PrintResult(nil, heading+"\n"+formatRewindSummary(rewind)+"\n\n"+details); err != nil {
			return err
		}
	}
	return printUnverifiedAsText(ctx, db, term)
}

func formatRewindSummary(rewind rewinds.Rewind) string {
	state := "repaired"
	switch {
	case !rewind.Finished:
		state = "unfinished: a running node will finish it, and no node answers until then"
	case rewind.Accepted:
		state = "accepted by an operator, so nothing was repaired"
	}
	return terminal.FormatFields([]terminal.Field{
		{Label: "Found", Value: rewind.FoundAt.String()},
		{Label: "Diverged", Value: fmt.Sprintf("after lifecycle position %d, and usage position %d", rewind.Position, rewind.UsagePosition)},
		{Label: "Lost", Value: terminal.FormatCount(rewind.LostEvents(), "lifecycle event") + ", as far as any witness saw"},
		{Label: "State", Value: state},
	})
}

// formatRewindDetails starts with what could not be recovered, because an operator must act on that.
func formatRewindDetails(ctx context.Context, db postgres.Querier, rewind rewinds.Rewind) (string, error) {
	repaired, notRecovered := groupedSamples{}, groupedSamples{}
	err := rewinds.ForEachOutcome(ctx, db, rewind.ID, func(outcome rewinds.Outcome) error {
		list := notRecovered
		if outcome.Repaired {
			list = repaired
		}
		list.add(outcome.Description, fmt.Sprintf("%s %s in organization %s", outcome.Kind, outcome.Subject, outcome.Org))
		return nil
	})
	if err != nil {
		return "", err
	}
	lifecycle, err := sampleLostEvents(ctx, db, rewind, eventstore.Lifecycle)
	if err != nil {
		return "", err
	}
	usage, err := sampleLostEvents(ctx, db, rewind, eventstore.Usage)
	if err != nil {
		return "", err
	}

	lost := lifecycle.format("Lost lifecycle events on record")
	if unknown := rewind.LostEvents() - lifecycle.count(); unknown > 0 {
		lost += fmt.Sprintf("  No witness still had the other %s.\n", humanize.Comma(unknown))
	}
	sections := []string{notRecovered.format("Not recovered"), repaired.format("Reapplied"), lost, usage.format("Lost usage events on record")}
	return strings.Join(sections, "\n"), nil
}

func sampleLostEvents(ctx context.Context, db postgres.Querier, rewind rewinds.Rewind, log eventstore.Log) (groupedSamples, error) {
	events := groupedSamples{}
	err := rewinds.ForEachEvent(ctx, db, rewind.ID, log, func(event *eventstore.Envelope) error {
		actor := formatActor(client.EventActor{RootKeyID: string(event.Actor.RootKey), UserID: event.Actor.User})
		events.add(event.Type, fmt.Sprintf("%d  %s  %s  by %s", event.Position, event.Time, event.Subject, actor))
		return nil
	})
	if err != nil {
		return nil, err
	}
	return events, nil
}

func printUnverifiedAsText(ctx context.Context, db postgres.Querier, term *terminal.Terminal) error {
	messages := groupedSamples{}
	err := rewinds.ForEachUnverified(ctx, db, func(m rewinds.UnverifiedMessage) error {
		messages.add("in the stream of the "+string(m.Log)+" log",
			fmt.Sprintf("%d  found %s  %s  %s", m.Sequence, m.FoundAt, shortenUntrusted(m.Subject), shortenUntrusted(m.Body)))
		return nil
	})
	if err != nil {
		return err
	}
	if len(messages) == 0 {
		return nil
	}
	return term.PrintResult(nil, messages.format("Unverified messages")+
		"These are not in the logs and have no valid signature, so they were not applied. They are forged,\n"+
		"or another deployment or a node of format 1 published them. Do not trust what they say.")
}

func shortenUntrusted(text string) string {
	runes := []rune(text)
	if len(runes) <= maxUnverifiedRunes {
		return text
	}
	return string(runes[:maxUnverifiedRunes]) + "…"
}
