package service

import (
	"context"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"

	"github.com/go-json-experiment/json"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// cacheTicket goes to a cache with each verdict, and comes back with the verdict's uses and with requests for blocks.
// It is signed, so any node can tell that the cache was given that verdict. Nodes of two releases exchange tickets, so the JSON must not change.
type cacheTicket struct {
	Key      domain.ID `json:"k"`
	Keyspace domain.ID `json:"s,omitzero"`
	Owner    domain.ID `json:"o,omitzero"`
	// OwnerIsErased means that the key's addresses belong to no owner: see [domain.ResolvedKey.AddressOwner].
	OwnerIsErased  bool   `json:"x,omitzero"`
	Tags           string `json:"t,omitzero"`
	SecretRotation int    `json:"r,omitzero"`
	// IssuedAt and EndsAt are each a domain.Time.
	IssuedAt int64          `json:"i"`
	EndsAt   int64          `json:"e"`
	Charges  []ticketCharge `json:"c,omitempty"`
}

// ticketCharge is a domain.RateLimitCharge of one verify.
type ticketCharge struct {
	Name         string           `json:"n"`
	Limit        int64            `json:"l"`
	WindowMS     int64            `json:"w"`
	Algorithm    domain.Algorithm `json:"a,omitzero"`
	IsOwnerLimit bool             `json:"o,omitzero"`
	PerKeyspace  bool             `json:"p,omitzero"`
	Cost         int64            `json:"c"`
}

func newCacheTicket(result *VerifyResult, attribution domain.Attribution, now, end domain.Time) cacheTicket {
	ticket := cacheTicket{
		Key: result.Key.ID, Keyspace: attribution.Keyspace, Owner: attribution.Owner, OwnerIsErased: result.AddressOwner() != attribution.Owner,
		Tags: string(attribution.Tags), SecretRotation: result.SecretRotation, IssuedAt: int64(now), EndsAt: int64(end),
	}
	for _, limit := range result.RateLimits {
		ticket.Charges = append(ticket.Charges, ticketCharge{
			Name: limit.Name, Limit: limit.Limit, WindowMS: limit.WindowMS, Algorithm: limit.Algorithm,
			IsOwnerLimit: limit.SubjectID != result.Key.ID, PerKeyspace: limit.PerKeyspace, Cost: limit.Cost,
		})
	}
	return ticket
}

// rateLimitCharges returns the charges of one use of the verdict.
func (t *cacheTicket) rateLimitCharges() []domain.RateLimitCharge {
	charges := make([]domain.RateLimitCharge, len(t.Charges))
	for i, c := range t.Charges {
		limit := domain.RateLimit{Name: c.Name, Limit: c.Limit, WindowMS: c.WindowMS, Algorithm: c.Algorithm, PerKeyspace: c.PerKeyspace}
		charges[i] = domain.RateLimitCharge{RateLimit: limit, SubjectID: t.Key, Cost: c.Cost}
		if c.IsOwnerLimit {
			charges[i].SubjectID = t.Owner
		}
		if c.PerKeyspace {
			charges[i].Keyspace = t.Keyspace
		}
	}
	return charges
}

func (t *cacheTicket) addressOwner() domain.ID {
	if t.OwnerIsErased {
		return ""
	}
	return t.Owner
}

// timeAfter converts a client's milliseconds since it got the ticket into a time. The result is within the verdict's lifetime, and not in the future.
func (t *cacheTicket) timeAfter(millis int64, now domain.Time) domain.Time {
	elapsed := min(max(millis, 0), t.EndsAt-t.IssuedAt)
	return min(domain.Time(t.IssuedAt+elapsed), now)
}

// ticketKey signs tickets. All nodes of a deployment have the same key.
type ticketKey []byte

const ticketSignatureBytes = 16

func (cs *CacheService) loadTicketKey(ctx context.Context) (ticketKey, error) {
	if key := cs.ticketKey.Load(); key != nil {
		return *key, nil
	}
	deploymentKey, err := eventstore.MessageSigningKey(ctx, cs.service.config.Store.Pool)
	if err != nil {
		return nil, err
	}
	if deploymentKey == nil {
		return nil, fmt.Errorf("%w: it has no root key", eventstore.ErrUnavailable)
	}
	derived, err := hkdf.Expand(sha256.New, deploymentKey, "keyledger cache ticket", sha256.Size)
	if err != nil {
		return nil, fmt.Errorf("derive the key for tickets: %w", err)
	}
	key := ticketKey(derived)
	cs.ticketKey.Store(&key)
	return key, nil
}

// encodeSigned returns a ticket as text that only this cache can hand in.
func (k ticketKey) encodeSigned(cache eventstore.CacheID, ticket cacheTicket) (string, error) {
	payload, err := json.Marshal(ticket)
	if err != nil {
		return "", fmt.Errorf("encode a ticket: %w", err)
	}
	return base64.RawURLEncoding.EncodeToString(append(k.sign(cache, payload), payload...)), nil
}

// decodeSigned is the inverse of encodeSigned. It reports false for any text that encodeSigned did not return for this cache.
func (k ticketKey) decodeSigned(cache eventstore.CacheID, text string) (cacheTicket, bool) {
	var ticket cacheTicket
	signed, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil || len(signed) < ticketSignatureBytes {
		return ticket, false
	}
	signature, payload := signed[:ticketSignatureBytes], signed[ticketSignatureBytes:]
	if !hmac.Equal(signature, k.sign(cache, payload)) {
		return ticket, false
	}
	err = json.Unmarshal(payload, &ticket)
	return ticket, err == nil
}

func (k ticketKey) sign(cache eventstore.CacheID, payload []byte) []byte {
	mac := hmac.New(sha256.New, k)
	mac.Write([]byte(string(cache.RootKey) + " " + cache.Name + " "))
	mac.Write(payload)
	return mac.Sum(nil)[:ticketSignatureBytes]
}

func errForeignTicket(list string, index int) error {
	return domain.Invalid(fmt.Sprintf("%s[%d].ticket", list, index), "must be a ticket that this cache was given")
}
