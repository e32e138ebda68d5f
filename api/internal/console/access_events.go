package console

import (
	"slices"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// accessDetail is like eventDetail, for the events about policies, roles and what webhooks receive.
func accessDetail(event domain.Event) string {
	switch event := event.(type) {
	case *domain.Disabled:
		if event.Reason == domain.DisabledAsIdle {
			return "Idle for " + formatSeconds(event.IdleSeconds) + ", which is the limit of a keyspace's policy"
		}
	case *domain.KeyspaceCreated:
		return policyDetail(event.KeyPolicy)
	case *domain.KeyspaceUpdated:
		if event.KeyPolicy == (domain.KeyPolicy{}) {
			return "No policy"
		}
		return policyDetail(event.KeyPolicy)
	case *domain.RoleCreated:
		return permissionsDetail(event.Permissions)
	case *domain.RoleUpdated:
		return permissionsDetail(event.Permissions)
	case *domain.WebhookCreated:
		return payloadDetail(event.WebhookPayload)
	case *domain.WebhookUpdated:
		return payloadDetail(event.WebhookPayload)
	}
	return ""
}

func policyDetail(policy domain.KeyPolicy) string {
	var detail string
	if policy.MaxLifetimeSeconds != 0 {
		detail = "Maximum lifetime: " + formatSeconds(policy.MaxLifetimeSeconds)
	}
	if policy.DisableAfterIdleSeconds != 0 {
		detail = joinSentences(detail, "Idle limit: "+formatSeconds(policy.DisableAfterIdleSeconds))
	}
	return detail
}

func permissionsDetail(grants []domain.Grant) string {
	if len(grants) == 0 {
		return "No permissions"
	}
	return "Permissions: " + formatShortList(domain.Slugs(grants))
}

func payloadDetail(payload domain.WebhookPayload) string {
	if payload.IncludePrivate {
		return "Sends " + payload.MediaType() + " with private parts"
	}
	return "Sends " + payload.MediaType() + " without private parts"
}

// restrictionsDetail returns "" for a key without restrictions, and if the caller may not see them.
func restrictionsDetail(key domain.KeyPrivate) string {
	var detail string
	if key.AllowedIPs != "" {
		detail = allowedDetail("Addresses", key.AllowedIPs.List())
	}
	if key.AllowedOrigins != "" {
		detail = joinSentences(detail, allowedDetail("Origins", key.AllowedOrigins.List()))
	}
	return detail
}

// changedRestrictionsDetail gives the new value of each restriction that an update changed.
func changedRestrictionsDetail(event service.Event, updated *domain.KeyUpdated) string {
	// Without the private part, a list that is hidden or erased would look as if it had been lifted.
	if event.Private.Data == nil {
		return ""
	}
	var detail string
	if slices.Contains(updated.Changed, "allowed_ips") {
		detail = allowedDetail("Addresses", updated.Private.AllowedIPs.List())
	}
	if slices.Contains(updated.Changed, "allowed_origins") {
		detail = joinSentences(detail, allowedDetail("Origins", updated.Private.AllowedOrigins.List()))
	}
	return detail
}

func allowedDetail(label string, entries []string) string {
	if len(entries) == 0 {
		return label + ": any"
	}
	return label + ": " + formatShortList(entries)
}

// ownerKeyspacesDetail returns "" for an owner whose keys work in all keyspaces.
func ownerKeyspacesDetail(keyspaces []domain.ID) string {
	if keyspaces == nil {
		return ""
	}
	return "Limited to " + formatCount(int64(len(keyspaces)), "keyspace")
}
