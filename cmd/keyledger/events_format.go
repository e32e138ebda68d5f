package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
)

// formatActor says who caused an event. It always includes the root key if there
// is one, because the user is only a claim that the root key's holder made.
func formatActor(actor client.EventActor) string {
	if actor.RootKeyID == "" {
		return cmp.Or(actor.UserID, "keyledger")
	}

	rootKey := formatAuthor(client.Author{Type: "root_key", ID: actor.RootKeyID})
	if actor.UserID == "" {
		return rootKey
	}
	return actor.UserID + " with " + rootKey
}

// summarizeEvent returns the fields that an event changed, or else its reason, or else its subject's name.
func summarizeEvent(event client.Event) string {
	if domain.KindOf(event.Type) == domain.KindLog {
		return summarizeLogEvent(event)
	}
	var quotasSet domain.QuotasSet
	if event.Type == domain.QuotasSetType && json.Unmarshal(event.Data, &quotasSet) == nil {
		return quotasSet.Quotas.String()
	}

	var disabled domain.Disabled
	if event.Type == "key.disabled" && json.Unmarshal(event.Data, &disabled) == nil && disabled.Reason == domain.DisabledAsIdle {
		return fmt.Sprintf("idle for longer than its keyspace's disable_after_idle_seconds, which is %d", disabled.IdleSeconds)
	}

	if summary := summarizeMeteringEvent(event); summary != "" {
		return summary
	}

	var summary struct {
		BalanceChange *domain.BalanceChange `json:"balance_change"`
		Changed       []string              `json:"changed"`
		Reason        string                `json:"reason"`
		Name          string                `json:"name"`
	}
	for _, part := range [][]byte{event.Data, event.Private} {
		if formatRawJSON(part) != "" {
			// An event whose members have other types simply gets no summary.
			_ = json.Unmarshal(part, &summary)
		}
	}
	if i := slices.Index(summary.Changed, "credits"); i >= 0 {
		summary.Changed[i] += describeBalanceChange(summary.BalanceChange)
	}
	return cmp.Or(strings.Join(summary.Changed, ", "), summary.Reason, summary.Name)
}

// summarizeLogEvent describes an event that is about the log itself. It returns "" for a type that it does not know.
func summarizeLogEvent(event client.Event) string {
	var rewound domain.LogRewound
	if event.Type == domain.LogRewoundType && json.Unmarshal(event.Data, &rewound) == nil {
		lost := fmt.Sprintf("lost %s after position %d", terminal.FormatCount(rewound.LostEvents, "event"), rewound.Position)
		if rewound.LostEvents == 0 {
			lost = fmt.Sprintf("lost usage events after position %d", rewound.UsagePosition)
		}
		if rewound.Accepted {
			return lost + "; accepted by an operator, so not repaired"
		}
		return fmt.Sprintf("%s; made %s again", lost, terminal.FormatCount(rewound.RepairedChanges, "change"))
	}

	var raised domain.LogFormatRaised
	if event.Type == "log.format_raised" && json.Unmarshal(event.Data, &raised) == nil {
		return fmt.Sprintf("the log's format rose from %d to %d", raised.From, raised.To)
	}
	return ""
}
