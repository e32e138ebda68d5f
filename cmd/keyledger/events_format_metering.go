package main

import (
	"fmt"

	"github.com/go-json-experiment/json"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
)

// summarizeMeteringEvent describes an event about credits or charges. It returns "" for any other event.
func summarizeMeteringEvent(event client.Event) string {
	switch event.Type {
	case "key.credits_low", "owner.credits_low":
		return summarizeData(event, func(low domain.CreditsLow) string {
			return fmt.Sprintf("%s left, low at %d", terminal.FormatCount(low.Remaining, "credit"), low.LowAt)
		})
	case "key.credits_exhausted", "owner.credits_exhausted":
		return "no credits left"
	case "owner.credits_changed":
		return summarizeData(event, summarizeOwnerCredits)
	case "credits.spent", "credits.owner_spent":
		return summarizeData(event, summarizeSpend)
	case "usage.charged":
		return summarizeData(event, summarizeCharges)
	case "usage.settled":
		return summarizeData(event, summarizeSettle)
	default:
		return ""
	}
}

// summarizeData decodes the event's data for summarize. It returns "" if the data has another shape.
func summarizeData[T any](event client.Event, summarize func(T) string) string {
	var data T
	if err := json.Unmarshal(event.Data, &data); err != nil {
		return ""
	}
	return summarize(data)
}

func summarizeOwnerCredits(changed domain.OwnerCreditsChanged) string {
	if changed.Credits == nil {
		return "unlimited credits"
	}
	return terminal.FormatCount(changed.Credits.Remaining, "credit") + " left" + describeBalanceChange(changed.BalanceChange)
}

// describeBalanceChange returns text such as " (added 5)". It returns "" if the balance was left alone.
func describeBalanceChange(change *domain.BalanceChange) string {
	switch {
	case change == nil:
		return ""
	case change.Amount == nil:
		return " (now unlimited)"
	case change.Operation == domain.SetBalance:
		return fmt.Sprintf(" (set to %d)", *change.Amount)
	case *change.Amount > 0:
		return fmt.Sprintf(" (added %d)", *change.Amount)
	case *change.Amount < 0:
		return fmt.Sprintf(" (removed %d)", -*change.Amount-change.Shortfall)
	default:
		return ""
	}
}

func summarizeSpend(spend domain.CreditsSpent) string {
	if spend.Spent < 0 {
		return fmt.Sprintf("refunded %d, %d left", -spend.Spent, spend.Remaining)
	}
	return fmt.Sprintf("spent %d, %d left", spend.Spent, spend.Remaining)
}

func summarizeCharges(charged domain.UsageCharged) string {
	var verifies, cost int64
	for _, charge := range charged.Charges {
		verifies += charge.Verifies
		cost += charge.Cost
	}
	return fmt.Sprintf("verifies %d, cost %d", verifies, cost)
}

func summarizeSettle(settled domain.UsageSettled) string {
	if settled.Settlement == nil {
		return ""
	}
	return fmt.Sprintf("cost %d instead of %d, for %s", settled.Settlement.Cost, settled.Charge.Cost, settled.Charge.SpendID)
}
