package listing

import "github.com/keyledger/keyledger/domain"

// The functions in this file say how many bytes an item takes at most, in the JSON of any API.
// They count each text and each list, and add a fixed amount for ids, numbers, times and the names of fields.
const (
	itemOverhead      = 1024
	rateLimitOverhead = 192
	entryOverhead     = 96
	idBytes           = 32
	// deliveryOverhead covers the state of a webhook's delivery, including the text of its last error.
	deliveryOverhead = 16 << 10
)

func keySize(key KeyView) int {
	size := itemOverhead + len(key.Meta) + rateLimitsSize(key.RateLimits) + permissionsSize(key.Permissions)
	size += textSize(key.Name, key.CreatedBy.User, key.UpdatedBy.User)
	size += textSize(key.AllowedIPs.List()...) + textSize(key.AllowedOrigins.List()...)
	// Some APIs show the hint twice, and a recoverable key may be listed with its secret.
	size += 2 * textSize(key.Start, key.LastFour)
	if key.Recoverable {
		size += domain.MaxSecretBytes
	}
	size += ownerFieldsSize(key.Owner)
	size += textSize(key.EffectiveSlugs...)
	for _, role := range key.Roles {
		size += roleFieldsSize(role)
	}
	return size
}

func roleSize(role RoleView) int { return itemOverhead + roleFieldsSize(role) }

func roleFieldsSize(role RoleView) int {
	return textSize(role.Name, role.Description) + permissionsSize(role.Permissions)
}

func permissionsSize(permissions []PermissionView) int {
	size := 0
	for _, permission := range permissions {
		if permission.Permission == nil {
			size += textSize(permission.Slug)
		} else {
			size += entryOverhead + permissionFieldsSize(permission.Entry())
		}
	}
	return size
}

func permissionSize(permission domain.Permission) int {
	return itemOverhead + permissionFieldsSize(permission)
}

func permissionFieldsSize(permission domain.Permission) int {
	return textSize(permission.Slug, permission.DisplayName(), permission.Description)
}

func planSize(plan PlanView) int {
	return itemOverhead + textSize(plan.Name) + len(plan.Meta) + textSize(plan.Slugs()...) + rateLimitsSize(plan.RateLimits)
}

func ownerSize(owner OwnerView) int {
	return itemOverhead + ownerFieldsSize(owner.Owner) + textSize(owner.PlanName)
}

func ownerFieldsSize(owner domain.Owner) int {
	return textSize(owner.ExternalID) + len(owner.Meta) + rateLimitsSize(owner.RateLimits) + idBytes*len(owner.Keyspaces)
}

func keyspaceSize(keyspace domain.Keyspace) int {
	return itemOverhead + textSize(keyspace.Name)
}

func webhookSize(webhook domain.Webhook) int {
	return itemOverhead + deliveryOverhead + textSize(webhook.URL, webhook.Description, webhook.MediaType()) + textSize(webhook.Types...)
}

func rateLimitsSize(limits []domain.RateLimit) int {
	size := 0
	for _, limit := range limits {
		// One API repeats the name in the limit's id.
		size += rateLimitOverhead + 2*textSize(limit.Name)
	}
	return size
}

// textSize returns the most bytes that the texts take as JSON strings, each with its quotes and a comma.
func textSize(texts ...string) int {
	size := 0
	for _, text := range texts {
		if text == "" {
			continue // An empty text is null or absent, which the fixed amounts cover.
		}
		size += len(text) + len(`"",`)
		for i := range len(text) {
			switch c := text[i]; {
			case c < ' ':
				size += len(`\u0000`) - 1
			case c == '"' || c == '\\':
				size++
			}
		}
	}
	return size
}
