package listing

import (
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// Keys is the table of customer keys and root keys.
var Keys = &Table[domain.Key]{
	name:         "keys",
	largeColumns: []string{"retired_secrets", "meta", "role_ids", "permissions", "rate_limits", "allowed_ips", "allowed_origins"},
	columns: func(key *domain.Key) []column {
		return subjectColumns(&key.SubjectInfo,
			column{"changed_position", &key.ChangedPosition},
			column{"expires_at", postgres.Time(&key.ExpiresAt)},
			column{"revoke_at", postgres.Time(&key.RevokeAt)},
			column{"revoked_at", postgres.Time(&key.RevokedAt)},
			column{"announced", (*int16)(&key.ExpiryNotice)},
			column{"root", &key.Root},
			column{"disabled", &key.Disabled},
			column{"recoverable", &key.Recoverable},
			column{"erased", &key.Erased},
			column{"keyspace_id", postgres.Text(&key.Keyspace)},
			column{"owner", postgres.Text(&key.Owner)},
			column{"name", postgres.Text(&key.Name)},
			column{"prefix", postgres.Text(&key.Prefix)},
			column{"start", postgres.Text(&key.Start)},
			column{"last_four", postgres.Text(&key.LastFour)},
			column{"secret_hash", postgres.Digest(&key.Hash)},
			column{"hash_scheme", postgres.Text(&key.HashScheme)},
			column{"imported_last_used_at", postgres.Time(&key.ImportedLastUsedAt)},
			column{"sealed_secret", &key.Sealed},
			column{"retired_secrets", postgres.JSONList(&key.RetiredSecrets)},
			column{"role_ids", postgres.JSONList(&key.Roles)},
			column{"permissions", postgres.JSONList(&key.Permissions)},
			column{"rate_limits", postgres.JSONList(&key.RateLimits)},
			column{"allowed_ips", postgres.Text(&key.AllowedIPs)},
			column{"allowed_origins", postgres.Text(&key.AllowedOrigins)},
			column{"allowance", postgres.JSON(&key.Allowance)},
			column{"meta", postgres.RawJSON(&key.Meta)},
			column{"created_by_root_key", postgres.Text(&key.CreatedBy.RootKey)},
			column{"created_by_user", postgres.Text(&key.CreatedBy.User)},
			column{"updated_by_root_key", postgres.Text(&key.UpdatedBy.RootKey)},
			column{"updated_by_user", postgres.Text(&key.UpdatedBy.User)})
	},
	derivedColumns:      derivedKeyColumns,
	detailColumns:       keyDetailColumns,
	copyDetails:         copyKeyDetails,
	updateSummaries:     updateKeySummaries,
	syncJoinTable:       syncKeyRoles,
	syncOtherProjection: syncUsageRows,
	forgetsAddresses:    domain.Key.ForgetsAddresses,
}

// derivedKeyColumns computes the columns that let indexes serve filters and lookups.
func derivedKeyColumns(key *domain.Key) []column {
	status, statusUntil := key.LoggedStatus()
	creator := key.CreatedBy.Author()
	foldedName := domain.CaseFold(key.Name)

	var retiredHashes [][]byte
	for i := range key.RetiredSecrets {
		retiredHashes = append(retiredHashes, key.RetiredSecrets[i].Hash[:])
	}

	return []column{
		{"status", string(status)},
		{"status_until", postgres.Time(&statusUntil)},
		{"created_by", postgres.Text(&creator)},
		{"folded_name", postgres.Text(&foldedName)},
		{"name_trigrams", trigramHashes(foldedName)},
		{"retired_hashes", retiredHashes},
	}
}

// trigramHashes returns a hash of each run of three characters in a case-folded
// name, sorted and without repeats. It returns nil for a shorter name. The hashes
// are stored, so the formula must not change.
//
// Postgres's own pg_trgm is not used because it needs an extension, and because it
// skips the letters that the database's locale does not know.
func trigramHashes(foldedName string) []int32 {
	var hashes []int32
	runes := []rune(foldedName)
	for i := 0; i+3 <= len(runes); i++ {
		hashes = append(hashes, (runes[i]<<20)^(runes[i+1]<<10)^runes[i+2])
	}
	slices.Sort(hashes)
	return slices.Compact(hashes)
}
