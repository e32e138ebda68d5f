package main

import (
	"fmt"
	"time"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// cacheResult is one line of the JSON output of admin nodes --caches.
type cacheResult struct {
	ID             string      `json:"id"`
	Description    string      `json:"description"`
	OrganizationID domain.ID   `json:"organization_id"`
	RootKeyID      domain.ID   `json:"root_key_id"`
	StartedAt      domain.Time `json:"started_at"`
	LeaseUntil     domain.Time `json:"lease_until"`
	// Acknowledged is the position of the lifecycle log up to which the cache has applied its invalidations.
	Acknowledged int64 `json:"acknowledged"`
}

var cacheColumns = []terminal.Column{
	{Title: "ID"},
	{Title: "CACHE", Truncate: true},
	{Title: "ORGANIZATION", Optional: true},
	{Title: "ROOT KEY"},
	{Title: "STARTED", Optional: true},
	{Title: "LEASE LEFT"},
	{Title: "ACKNOWLEDGED", Optional: true},
}

func printCaches(term *terminal.Terminal, leases []eventstore.CacheLease) error {
	table := term.NewTable(cacheColumns...)
	for _, lease := range leases {
		cache := cacheResult{
			ID:             lease.Name,
			Description:    lease.Description,
			OrganizationID: lease.Org,
			RootKeyID:      lease.RootKey,
			StartedAt:      domain.TimeOf(lease.StartedAt),
			LeaseUntil:     domain.TimeOf(lease.Until),
			Acknowledged:   lease.Acknowledged,
		}
		leaseLeft := lease.Until.Sub(lease.Now).Round(time.Millisecond)
		err := table.AddRow(cache, cache.ID, cache.Description, string(lease.Org), string(lease.RootKey),
			term.FormatTime(lease.StartedAt), leaseLeft.String(), fmt.Sprint(cache.Acknowledged))
		if err != nil {
			return err
		}
	}
	if len(leases) == 0 {
		term.Notef("No cache holds a lease.")
	}
	return table.Flush()
}
