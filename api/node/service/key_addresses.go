package service

import (
	"context"
	"net/netip"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/addresses"
	"github.com/keyledger/keyledger/projections/listing"
)

// Addresses returns the last addresses that presented a key, most recent first. They can trail by one usage window.
func (ks KeyService) Addresses(ctx context.Context, caller Caller, id domain.ID) (domain.RecentAddresses, error) {
	if err := caller.RequireInAnyKeyspace(ks.readAction); err != nil {
		return nil, err
	}

	return read(ctx, ks.service, caller.Org, func(session *listing.Session) (domain.RecentAddresses, error) {
		if err := session.Keys.LoadSummaries(ctx, id); err != nil {
			return nil, err
		}
		if _, err := ks.authorizeLoadedKey(session, caller, ks.readAction, id); err != nil {
			return nil, err
		}
		return addresses.Read(ctx, session.DB(), id)
	})
}

// noteAddress remembers that an address has presented a customer key. address is zero if the verify gave none.
func (s *Service) noteAddress(result *VerifyResult, address netip.Addr, now domain.Time) {
	seen := domain.SeenAddress{IP: address, FirstSeenAt: now, LastSeenAt: now, LastCode: result.Code}
	s.config.Addresses.Add(addresses.Sighting{Org: result.Key.Org, Key: result.Key.ID, Owner: result.AddressOwner(), SeenAddress: seen})
}
