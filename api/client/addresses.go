package client

import (
	"context"
	"net/netip"
	"time"
)

// Address is an address that has presented a key.
type Address struct {
	IP netip.Addr `json:"ip"`
	// FirstSeenAt is when the address joined the key's recent addresses.
	FirstSeenAt time.Time `json:"first_seen_at"`
	LastSeenAt  time.Time `json:"last_seen_at"`
	// LastCode is the outcome at LastSeenAt.
	LastCode Code `json:"last_code"`
}

// Addresses returns the last 10 addresses that presented a key, most recent first, whatever the outcome.
// A customer's key has only the addresses that its verifies stated.
func (k keyMethods) Addresses(ctx context.Context, id string) ([]Address, error) {
	list, err := call[struct {
		Data []Address `json:"data"`
	}](ctx, k.collection.client, getRequest(k.collection.itemPath(id)+"/addresses", nil))
	return list.Data, err
}
