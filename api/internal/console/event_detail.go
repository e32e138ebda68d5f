package console

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// fieldNameSimplifier turns the API's field names into words, such as "owner_id" into "owner".
var fieldNameSimplifier = strings.NewReplacer("_id", "", "expires_at", "expiry", "allowed_ips", "allowed addresses", "_", " ")

// eventDetail describes what the event's type alone does not say. It returns "" if there is nothing to add.
func (req *pageRequest) eventDetail(event service.Event) string {
	parts := domain.Parts{Public: event.Data, Private: event.Private.Data}
	_, decoded, err := domain.Decode(event.Type, event.Version, parts)
	if err != nil {
		// A newer release wrote this event. The table shows the event without details.
		return ""
	}

	switch decoded := decoded.(type) {
	case *domain.KeyCreated:
		restrictions := restrictionsDetail(decoded.Private.KeyPrivate)
		if decoded.Imported {
			return joinSentences("Imported", restrictions)
		}
		return restrictions
	case *domain.KeyUpdated:
		changed := "Changed " + fieldNameSimplifier.Replace(strings.Join(decoded.Changed, ", "))
		changed = joinSentences(changed, balanceChangeDetail(decoded.BalanceChange))
		return joinSentences(changed, changedRestrictionsDetail(event, decoded))
	case *domain.KeyRotated:
		return req.rotationDetail(event, decoded)
	case *domain.KeyOverlapEnded:
		return "An old secret was ended early"
	case *domain.KeyReplaced:
		return "By " + req.subjectName(domain.KindKey, decoded.Successor)
	case *domain.KeyRevoked:
		if decoded.Cascade != "" {
			return cmp.Or(decoded.Private.Reason, "With the other keys of its owner or keyspace")
		}
		return decoded.Private.Reason
	case *domain.CascadeStarted:
		if decoded.Owner != "" {
			return "Revokes keys of " + req.subjectName(domain.KindOwner, decoded.Owner)
		}
		return "Revokes the keys in " + req.subjectName(domain.KindKeyspace, decoded.Keyspace)
	case *domain.OwnerCreated:
		return req.planDetail(decoded.Plan)
	case *domain.OwnerUpdated:
		return joinSentences(cmp.Or(req.planDetail(decoded.Plan), "No plan"), ownerKeyspacesDetail(decoded.Keyspaces))
	case *domain.QuotasSet:
		return "Quotas: " + decoded.Quotas.String()
	case *domain.LogRewound:
		return rewindDetail(decoded)
	case *domain.LogFormatRaised:
		return fmt.Sprintf("Every node is upgraded, so the format rose from %d to %d", decoded.From, decoded.To)
	}
	return cmp.Or(meteringDetail(decoded), accessDetail(decoded))
}

// planDetail names the plan that an owner has after an event.
func (req *pageRequest) planDetail(plan domain.ID) string {
	if plan == "" {
		return ""
	}
	return "Plan: " + req.subjectName(domain.KindPlan, plan)
}

func rewindDetail(rewound *domain.LogRewound) string {
	lost := fmt.Sprintf("Lost %s after position %d.", formatCount(rewound.LostEvents, "event"), rewound.Position)
	if rewound.LostEvents == 0 {
		lost = "Lost only usage events."
	}
	if rewound.Accepted {
		return lost + " An operator accepted the loss, so nothing was repaired"
	}
	return fmt.Sprintf("%s Made %s again", lost, formatCount(rewound.RepairedChanges, "change"))
}
