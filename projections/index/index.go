package index

import (
	"hash/maphash"
	"sync"

	"github.com/keyledger/keyledger/domain"
)

// Index holds every key in memory, for verifies. It is safe for one writer and any number of concurrent readers.
type Index struct {
	mu sync.RWMutex

	keys         recordStore
	keysBySecret hashTable
	// retiredSecrets maps a key's slot to its former secrets. A secret that no longer works is kept
	// too, so that importing it under another hash scheme cannot make it work again.
	retiredSecrets map[uint32][]domain.RetiredSecret
	profiles       profileSet
	// catalog has the permissions of all organizations. Only the writer uses it, so it needs no lock.
	catalog domain.PermissionCatalog

	owners recordStore
	// ownerTerms maps an owner's slot to its terms, except for its plan. Few owners have any.
	ownerTerms map[uint32]domain.OwnerTerms
	plans      planSet

	orgs map[domain.ID]*organization
	// importedSchemes has the hash schemes besides SHA-256 that each organization has imported. Few have any.
	importedSchemes map[domain.ID][]domain.HashScheme
	// orgIDs has each organization's id by its number.
	orgIDs []domain.ID

	// buffer is reused for packing records.
	buffer []byte
}

// New returns an empty index.
func New() *Index {
	return &Index{
		retiredSecrets:  map[uint32][]domain.RetiredSecret{},
		profiles:        profileSet{byIdentity: map[profileIdentity]*profile{}},
		ownerTerms:      map[uint32]domain.OwnerTerms{},
		plans:           planSet{slots: map[domain.ID]uint32{}},
		orgs:            map[domain.ID]*organization{},
		importedSchemes: map[domain.ID][]domain.HashScheme{},
	}
}

// Find looks up the organization's customer key that accepts this secret now, and reports
// whether there is one. It writes the key to found, so that a verify does not allocate.
func (x *Index) Find(org domain.ID, hash domain.Hash, now domain.Time, found *domain.ResolvedKey) bool {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return x.find(org, hash, now, found)
}

// FindRootKey is like Find, but looks up a root key of any organization.
func (x *Index) FindRootKey(hash domain.Hash, now domain.Time, found *domain.ResolvedKey) bool {
	// Root keys are stored under the empty organization, because a request does not say which organization it is for.
	return x.Find("", hash, now, found)
}

func (x *Index) find(org domain.ID, hash domain.Hash, now domain.Time, found *domain.ResolvedKey) bool {
	var keyProfile *profile
	slot := x.keysBySecret.find(secretTag(org, &hash), func(candidate uint32) bool {
		keyProfile, _ = x.unpackKey(candidate, found)
		return keyProfile.namespace() == org && found.Key.AcceptsSecret(hash, now)
	})
	if slot == 0 {
		found.Reset()
		return false
	}

	keyProfile.org.pendingCascades.revokeIfCovered(&found.Key)
	keyProfile.resolveGrants(found)
	found.PreviousSecret = hash != found.Key.Hash
	found.SecretRotation = 0
	if found.PreviousSecret {
		found.SecretRotation = found.Key.RotationThatReplaced(hash)
	}
	return true
}

// HasKeyspace reports whether the organization has this keyspace, and has not deleted it.
func (x *Index) HasKeyspace(org, keyspace domain.ID) bool {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return x.orgs[org] != nil && x.orgs[org].liveKeyspaces[keyspace]
}

// HasOrganization reports whether the first organization has been created.
func (x *Index) HasOrganization() bool {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return len(x.orgs) > 0
}

// Len returns the number of keys, including root keys and revoked keys.
func (x *Index) Len() int {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return len(x.keys.locations)
}

// secretTag returns a secret's tag in keysBySecret. It hashes the hash again with a random
// seed, because whoever imports a key chooses its hash and could otherwise force collisions.
func secretTag(namespace domain.ID, hash *domain.Hash) uint32 {
	return uint32(maphash.Bytes(seed, hash[:])) ^ idTag(namespace)
}
