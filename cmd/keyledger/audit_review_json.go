package main

import (
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/replay"
)

// reviewRowJSON is one line of the JSON output of audit review.
type reviewRowJSON struct {
	ID             domain.ID   `json:"id"`
	Object         domain.Kind `json:"object"`
	OrganizationID domain.ID   `json:"organization_id"`
	KeyspaceID     *domain.ID  `json:"keyspace_id"`
	Name           *string     `json:"name"`
	reviewOwnerJSON
	FormerOwners   []reviewOwnerJSON    `json:"former_owners"`
	Status         domain.Status        `json:"status"`
	Permissions    []string             `json:"permissions"`
	Active         []reviewIntervalJSON `json:"active"`
	ChangedBy      []reviewChangerJSON  `json:"changed_by"`
	Uses           int64                `json:"uses"`
	ValidUses      int64                `json:"valid_uses"`
	LastUsedAt     domain.Time          `json:"last_used_at"`
	UsesIncomplete bool                 `json:"uses_incomplete"`
}

// reviewOwnerJSON names an owner as a usage report does.
type reviewOwnerJSON struct {
	OwnerID *string    `json:"owner_id"`
	Owner   *domain.ID `json:"owner"`
}

type reviewIntervalJSON struct {
	From  domain.Time `json:"from"`
	Until domain.Time `json:"until"`
}

type reviewChangerJSON struct {
	RootKeyID     *domain.ID    `json:"root_key_id"`
	UserID        *string       `json:"user_id"`
	Through       []domain.Kind `json:"through"`
	LastChangedAt domain.Time   `json:"last_changed_at"`
}

func reviewRowJSONOf(key *replay.KeyReview) *reviewRowJSON {
	row := reviewRowJSON{
		ID:              key.ID,
		Object:          key.Kind,
		OrganizationID:  key.Org,
		KeyspaceID:      nilIfEmpty(key.Keyspace),
		Name:            nilIfEmpty(key.Name),
		reviewOwnerJSON: reviewOwnerJSONOf(key.Owner),
		Status:          key.Status,
		Permissions:     key.Permissions,
		Uses:            key.Counts.Uses(),
		ValidUses:       key.Counts.Of(domain.CodeValid),
		LastUsedAt:      key.LastUsedAt,
		UsesIncomplete:  key.UsesIncomplete,
	}
	for _, owner := range key.FormerOwners {
		row.FormerOwners = append(row.FormerOwners, reviewOwnerJSONOf(owner))
	}
	for _, interval := range key.Active {
		row.Active = append(row.Active, reviewIntervalJSON(interval))
	}
	for _, changer := range key.ChangedBy {
		row.ChangedBy = append(row.ChangedBy, reviewChangerJSON{
			RootKeyID:     nilIfEmpty(changer.RootKey),
			UserID:        nilIfEmpty(changer.User),
			Through:       changer.Through,
			LastChangedAt: changer.LastChangedAt,
		})
	}
	return &row
}

func reviewOwnerJSONOf(owner replay.Owner) reviewOwnerJSON {
	return reviewOwnerJSON{OwnerID: nilIfEmpty(owner.ExternalID), Owner: nilIfEmpty(owner.ID)}
}
