package console

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/keyledger/keyledger/domain"
)

// meteringDetail is like eventDetail, for the events about plans and credits.
func meteringDetail(event domain.Event) string {
	switch event := event.(type) {
	case *domain.PlanCreated:
		return planTermsDetail(event.PlanTerms)
	case *domain.PlanUpdated:
		return planTermsDetail(event.PlanTerms)
	case *domain.OwnerCreditsChanged:
		return joinSentences(balanceChangeDetail(event.BalanceChange), ownerCreditsDetail(event))
	case *domain.CreditsLow:
		return fmt.Sprintf("%s left, and low at %s", formatCount(event.Remaining, "credit"), humanize.Comma(event.LowAt))
	case *domain.CreditsExhausted:
		return "No credits are left"
	default:
		return ""
	}
}

func planTermsDetail(terms domain.PlanTerms) string {
	credits := "Unlimited credits"
	if terms.Credits != nil {
		credits = formatCount(terms.Credits.Refill.Amount, "credit") + " " + string(terms.Credits.Refill.Interval)
	}
	return fmt.Sprintf("%s, %s, %s",
		credits, formatCount(int64(len(terms.RateLimits)), "rate limit"), formatCount(int64(len(terms.Permissions)), "permission"))
}

// ownerCreditsDetail describes the credits that an owner has after the event.
func ownerCreditsDetail(event *domain.OwnerCreditsChanged) string {
	if event.Credits == nil {
		return "Unlimited credits"
	}
	parts := []string{"The plan's credits"}
	if event.Own {
		parts = []string{"Own credits"}
	}
	if refill := event.Credits.Refill; refill != nil {
		parts = append(parts, "refilled to "+humanize.Comma(refill.Amount)+" "+string(refill.Interval))
	}
	if lowAt := event.Credits.LowAt; lowAt != nil {
		parts = append(parts, "low at "+humanize.Comma(*lowAt))
	}
	return strings.Join(parts, ", ")
}

// balanceChangeDetail says what a caller did to a balance. It returns "" if the caller left the balance alone.
func balanceChangeDetail(change *domain.BalanceChange) string {
	if change == nil {
		return ""
	}
	previous := "unlimited"
	if change.Previous != nil {
		previous = humanize.Comma(*change.Previous)
	}

	switch {
	case change.Amount == nil:
		return "Set the balance from " + previous + " to unlimited"
	case change.Operation == domain.SetBalance:
		return "Set the balance from " + previous + " to " + humanize.Comma(*change.Amount)
	case *change.Amount > 0:
		return "Added " + humanize.Comma(*change.Amount) + " to a balance of " + previous
	case change.Shortfall > 0:
		return "Took the whole balance of " + previous + ", which was " + humanize.Comma(change.Shortfall) + " short"
	case *change.Amount < 0:
		return "Took " + humanize.Comma(-*change.Amount) + " from a balance of " + previous
	default:
		return ""
	}
}
