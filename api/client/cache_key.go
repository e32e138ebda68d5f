package client

import (
	"crypto/sha256"
	"encoding/binary"
	"net/netip"
	"slices"

	"github.com/keyledger/keyledger/api/internal/clientip"
)

// maxCost is the highest cost that the service accepts.
const maxCost = 1<<53 - 1

// cacheKey is the hash of a secret together with the terms that its verdict depends on. The cache holds no secret.
type cacheKey [sha256.Size]byte

// shortKey is the start of a cacheKey. A map with such keys is smaller and faster.
type shortKey uint64

func (k *cacheKey) short() shortKey { return shortKey(binary.LittleEndian.Uint64(k[:])) }

// cacheQuery is one verify as the cache sees it.
type cacheQuery struct {
	key cacheKey
	// address is the zero Addr if the verify gives none.
	address netip.Addr
	origin  string
	cost    int64
	// prefetchVerdict is set if the verdict of a hit will be unpacked at once.
	prefetchVerdict bool
}

// newCacheQuery reports false for a verify that only the service can answer, or that the service must refuse.
func newCacheQuery(secret string, needs *Needs) (cacheQuery, bool) {
	query := cacheQuery{origin: needs.Origin, cost: costOrDefault(needs.Cost)}
	if needs.SpendID != "" || query.cost < 0 || query.cost > maxCost || len(needs.Origin) > maxOriginBytes {
		return query, false
	}
	if needs.IP != "" {
		var ok bool
		query.address, ok = clientip.Parse(needs.IP)
		if !ok {
			return query, false
		}
	}
	query.key = newCacheKey(secret, needs)
	return query, true
}

func costOrDefault(cost *int64) int64 {
	if cost == nil {
		return 1
	}
	return *cost
}

// newCacheKey includes the tags, because the service checks them, and puts them in the verdict's ticket.
func newCacheKey(secret string, needs *Needs) cacheKey {
	input := make([]byte, 0, 256)
	input = appendText(input, secret)
	input = appendText(input, needs.KeyspaceID)
	input = appendText(input, needs.Permissions)

	input = binary.AppendUvarint(input, uint64(len(needs.RateLimits)))
	for _, limit := range needs.RateLimits {
		input = appendText(input, limit.Name)
		input = binary.AppendVarint(input, costOrDefault(limit.Cost))
	}
	if len(needs.Tags) == 0 {
		return sha256.Sum256(input)
	}

	tagNames := make([]string, 0, 10)
	for name := range needs.Tags {
		tagNames = append(tagNames, name)
	}
	slices.Sort(tagNames)
	for _, name := range tagNames {
		input = appendText(input, name)
		input = appendText(input, needs.Tags[name])
	}
	return sha256.Sum256(input)
}

// appendText puts the length first, so that no two lists of texts give the same bytes.
func appendText(input []byte, text string) []byte {
	input = binary.AppendUvarint(input, uint64(len(text)))
	return append(input, text...)
}
