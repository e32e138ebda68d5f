package listing

import (
	"slices"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// Keys is the table of customer keys and root keys.
var Keys = &Table[domain.Key]{
	name: "keys",
	columns: func(k *domain.Key) []column {
		return stampColumns(&k.Stamp,
			column{"changed_position", &k.Changed},
			column{"expires_at", eventstore.Time(&k.ExpiresAt)},
			column{"revoke_at", eventstore.Time(&k.RevokeAt)},
			column{"revoked_at", eventstore.Time(&k.RevokedAt)},
			column{"announced", (*int16)(&k.Announced)},
			column{"root", &k.Root},
			column{"disabled", &k.Disabled},
			column{"recoverable", &k.Recoverable},
			column{"erased", &k.Erased},
			column{"keyspace_id", eventstore.Text(&k.Keyspace)},
			column{"owner", eventstore.Text(&k.Owner)},
			column{"name", eventstore.Text(&k.Name)},
			column{"prefix", eventstore.Text(&k.Prefix)},
			column{"start", eventstore.Text(&k.Start)},
			column{"last_four", eventstore.Text(&k.LastFour)},
			column{"secret_hash", eventstore.Digest(&k.Hash)},
			column{"sealed_secret", &k.Sealed},
			column{"retired_secrets", eventstore.JSONList(&k.Retired)},
			column{"role_ids", eventstore.JSONList(&k.Roles)},
			column{"permissions", eventstore.JSONList(&k.Permissions)},
			column{"rate_limits", eventstore.JSONList(&k.RateLimits)},
			column{"allowance", eventstore.JSON(&k.Allowance)},
			column{"meta", eventstore.RawJSON(&k.Meta)},
			column{"created_by_root_key", eventstore.Text(&k.CreatedBy.RootKey)},
			column{"created_by_user", eventstore.Text(&k.CreatedBy.User)},
			column{"updated_by_root_key", eventstore.Text(&k.UpdatedBy.RootKey)},
			column{"updated_by_user", eventstore.Text(&k.UpdatedBy.User)})
	},
	derived: func(k *domain.Key) []column {
		status, until := k.AnnouncedStatus()
		creator, folded := k.CreatedBy.Author(), domain.Fold(k.Name)
		var retired [][]byte
		for i := range k.Retired {
			retired = append(retired, k.Retired[i].Hash[:])
		}
		return []column{
			{"status", string(status)},
			{"status_until", eventstore.Time(&until)},
			{"created_by", eventstore.Text(&creator)},
			{"folded_name", eventstore.Text(&folded)},
			{"name_trigrams", trigrams(folded)},
			{"retired_hashes", retired},
		}
	},
	link: linkRoles, enroll: enrollKeys,
}

// trigrams numbers each run of three characters. pg_trgm would need an
// extension, and skips the letters that the database's locale does not know.
func trigrams(folded string) (numbers []int32) {
	runes := []rune(folded)
	for i := 0; i+3 <= len(runes); i++ {
		numbers = append(numbers, runes[i]<<20^runes[i+1]<<10^runes[i+2])
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}
