package index

import "github.com/keyledger/keyledger/domain"

// keyspacePolicy is a keyspace's policy, and when the keyspace last changed.
type keyspacePolicy struct {
	domain.KeyPolicy
	updatedAt domain.Time
}

func (o *organization) putKeyspace(keyspace domain.Keyspace) {
	o.liveKeyspaces[keyspace.ID] = !keyspace.Deleted

	if keyspace.Deleted || keyspace.KeyPolicy == (domain.KeyPolicy{}) {
		delete(o.policies, keyspace.ID)
		return
	}
	o.policies[keyspace.ID] = keyspacePolicy{KeyPolicy: keyspace.KeyPolicy, updatedAt: keyspace.UpdatedAt}
}

// ShortestIdleSeconds returns the shortest DisableAfterIdleSeconds of each organization that has such a policy.
func (x *Index) ShortestIdleSeconds() map[domain.ID]int64 {
	x.mu.RLock()
	defer x.mu.RUnlock()

	shortest := map[domain.ID]int64{}
	for id, org := range x.orgs {
		for _, policy := range org.policies {
			seconds := policy.DisableAfterIdleSeconds
			if seconds > 0 && (shortest[id] == 0 || seconds < shortest[id]) {
				shortest[id] = seconds
			}
		}
	}
	return shortest
}
