package index

import "github.com/keyledger/keyledger/domain"

// organization holds what all the keys of one tenant share.
type organization struct {
	id domain.ID
	// number stands for the organization in a record, where it takes less space than the id.
	number          int
	liveKeyspaces   map[domain.ID]bool
	roles           map[domain.ID]*domain.ResolvedRole
	pendingCascades pendingCascades
	// lastPermissionDeletion is the position of the last permission.deleted event that readers may see.
	lastPermissionDeletion int64
	// policies has only the keyspaces that have a policy. A verify does not need it.
	policies map[domain.ID]keyspacePolicy

	// These are kept only for the repair of a rewind.
	settings           domain.Organization
	deletedPermissions map[domain.ID]bool
	webhooks           map[domain.ID]domain.Webhook
}

// org returns the organization with this id, and adds it if it is new.
func (x *Index) org(id domain.ID) *organization {
	org := x.orgs[id]
	if org == nil {
		org = &organization{
			id:                 id,
			number:             len(x.orgIDs),
			webhooks:           map[domain.ID]domain.Webhook{},
			liveKeyspaces:      map[domain.ID]bool{},
			policies:           map[domain.ID]keyspacePolicy{},
			roles:              map[domain.ID]*domain.ResolvedRole{},
			pendingCascades:    newPendingCascades(),
			deletedPermissions: map[domain.ID]bool{},
		}
		x.orgs[id] = org
		x.orgIDs = append(x.orgIDs, id)
	}
	return org
}

func (o *organization) putWebhook(webhook domain.Webhook) {
	o.webhooks[webhook.ID] = domain.Webhook{
		SubjectInfo: webhook.SubjectInfo, WebhookPayload: webhook.WebhookPayload, Disabled: webhook.Disabled, Deleted: webhook.Deleted,
	}
}
