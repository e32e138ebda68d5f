package listing

import (
	"context"
	"fmt"
	"reflect"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

var keyDetailColumns = []string{"meta", "role_ids", "permissions", "rate_limits", "allowed_ips", "allowed_origins"}

func copyKeyDetails(to, from *domain.Key) {
	to.Meta = from.Meta
	to.Roles = from.Roles
	to.Permissions = from.Permissions
	to.RateLimits = from.RateLimits
	to.AllowedIPs = from.AllowedIPs
	to.AllowedOrigins = from.AllowedOrigins
}

// copyKeyStatus copies the fields that updateKeySummaries writes.
// They are all that a revocation, a disable, a notice of expiry or a reseal changes.
func copyKeyStatus(to, from *domain.Key) {
	to.Version = from.Version
	to.UpdatedAt = from.UpdatedAt
	to.UpdatedBy = from.UpdatedBy
	to.ChangedPosition = from.ChangedPosition
	to.Disabled = from.Disabled
	to.RevokeAt = from.RevokeAt
	to.RevokedAt = from.RevokedAt
	to.ExpiryNotice = from.ExpiryNotice
	to.Sealed = from.Sealed
}

// keyStatusArrays holds the values for updateKeySummaries, with one element for each key.
type keyStatusArrays struct {
	ids                                         []domain.ID
	versions, changedPositions                  []int64
	updatedAt, revokeAt, revokedAt, statusUntil []postgres.TimeColumn
	updatedByRootKey, updatedByUser, statuses   []string
	announced                                   []int16
	disabled                                    []bool
	sealedSecrets                               [][]byte
}

func (a *keyStatusArrays) add(key *domain.Key) {
	status, statusUntil := key.LoggedStatus()

	a.ids = append(a.ids, key.ID)
	a.versions = append(a.versions, key.Version)
	a.changedPositions = append(a.changedPositions, key.ChangedPosition)
	a.updatedAt = append(a.updatedAt, postgres.Time(&key.UpdatedAt))
	a.revokeAt = append(a.revokeAt, postgres.Time(&key.RevokeAt))
	a.revokedAt = append(a.revokedAt, postgres.Time(&key.RevokedAt))
	a.statusUntil = append(a.statusUntil, postgres.Time(&statusUntil))
	a.updatedByRootKey = append(a.updatedByRootKey, string(key.UpdatedBy.RootKey))
	a.updatedByUser = append(a.updatedByUser, key.UpdatedBy.User)
	a.statuses = append(a.statuses, string(status))
	a.announced = append(a.announced, int16(key.ExpiryNotice))
	a.disabled = append(a.disabled, key.Disabled)
	a.sealedSecrets = append(a.sealedSecrets, key.Sealed)
}

// updateKeySummaries writes the status of keys that were loaded without their details, and leaves the
// details where they are. It fails if anything else about a key has changed, because that change would be lost.
func updateKeySummaries(ctx context.Context, db postgres.Querier, before, after []domain.Key) error {
	var arrays keyStatusArrays
	for i := range after {
		written := before[i]
		copyKeyStatus(&written, &after[i])
		if !reflect.DeepEqual(&written, &after[i]) {
			return fmt.Errorf("more than the status of key %s was changed without its details", written.ID)
		}
		arrays.add(&after[i])
	}

	// The second condition on the id makes the planner use the primary key, whatever the table's statistics say.
	_, err := db.Exec(ctx, `UPDATE keyledger.keys SET
			version = new.version, changed_position = new.changed_position, updated_at = new.updated_at,
			revoke_at = new.revoke_at, revoked_at = new.revoked_at, status_until = new.status_until,
			updated_by_root_key = NULLIF(new.root_key, ''), updated_by_user = NULLIF(new.acting_user, ''),
			status = new.status, announced = new.announced, sealed_secret = new.sealed_secret, disabled = new.disabled
		FROM unnest($1::text[], $2::bigint[], $3::bigint[], $4::timestamptz[], $5::timestamptz[], $6::timestamptz[],
			$7::timestamptz[], $8::text[], $9::text[], $10::text[], $11::smallint[], $12::bytea[], $13::boolean[])
			new (id, version, changed_position, updated_at, revoke_at, revoked_at,
				status_until, root_key, acting_user, status, announced, sealed_secret, disabled)
		WHERE keys.id = new.id AND keys.id = ANY($1)`,
		arrays.ids, arrays.versions, arrays.changedPositions, arrays.updatedAt, arrays.revokeAt, arrays.revokedAt,
		arrays.statusUntil, arrays.updatedByRootKey, arrays.updatedByUser, arrays.statuses, arrays.announced, arrays.sealedSecrets, arrays.disabled)
	if err != nil {
		return fmt.Errorf("update the keys table: %w", err)
	}
	return nil
}
