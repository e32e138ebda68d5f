package service

import (
	"cmp"
	"context"
	"crypto/rand"

	"github.com/keyledger/keyledger/domain"
)

// CreateKeyRequest describes a new key. Every field is optional.
type CreateKeyRequest struct {
	KeyChange
	KeyspaceChoice
	Prefix      string `json:"prefix"`
	Recoverable bool   `json:"recoverable"`
	// RandomBytes asks for a secret that is longer than the default.
	RandomBytes int `json:"-"`
}

// IssuedKey is a key together with its secret. Unless the key is recoverable, the secret cannot be read again later.
type IssuedKey struct {
	KeyView
	Secret domain.Secret `json:"Secret"`
}

// defaultRandomBytes is how many random bytes a secret has, unless the caller asks for more.
const defaultRandomBytes = domain.MinRandomBytes + 2

// NewSecret generates a secret. It raises randomBytes to the default length, and caps it at domain.MaxRandomBytes.
func NewSecret(prefix string, randomBytes int) domain.Secret {
	randomBytes = max(randomBytes, defaultRandomBytes)
	randomBytes = min(randomBytes, domain.MaxRandomBytes)

	random := make([]byte, randomBytes)
	rand.Read(random)
	return domain.NewSecret(prefix, random)
}

// Create issues a new key.
func (ks KeyService) Create(ctx context.Context, caller Caller, request CreateKeyRequest) (IssuedKey, error) {
	if err := caller.RequireInAnyKeyspace(ks.writeAction); err != nil {
		return IssuedKey{}, err
	}
	if err := domain.CheckPrefix(request.Prefix); err != nil {
		return IssuedKey{}, err
	}
	if ks.handlesRootKeys() && request.Recoverable {
		return IssuedKey{}, domain.Invalid("recoverable", "is for customer keys: a root key's secret is never stored")
	}

	options := writeOptions{weight: request.weight(), prefetchOwners: request.ownersToPrefetch(), skipCaches: true}
	return commit(ctx, ks.service, caller, options, func(ctx context.Context, tx *writeTx) (IssuedKey, error) {
		draft, err := ks.newDraft(ctx, tx, request.KeyChange, request.KeyspaceChoice)
		if err != nil {
			return IssuedKey{}, err
		}
		prefix, err := ks.choosePrefix(ctx, tx, request.Prefix, draft.Keyspace)
		if err != nil {
			return IssuedKey{}, err
		}
		secret := NewSecret(prefix, request.RandomBytes)
		return ks.issueKey(ctx, tx, draft, prefix, secret, request.Recoverable)
	})
}

// newDraft returns the draft of a new key in the chosen keyspace.
func (ks KeyService) newDraft(ctx context.Context, tx *writeTx, change KeyChange, choice KeyspaceChoice) (domain.KeyDraft, error) {
	change.KeyspaceChoice = domain.Some(choice)
	return ks.applyChange(ctx, tx, domain.KeyDraft{Enabled: true}, change)
}

// choosePrefix returns the prefix for a new secret: the preferred prefix, or else the keyspace's, or else the default.
func (ks KeyService) choosePrefix(ctx context.Context, tx *writeTx, preferred string, keyspaceID domain.ID) (string, error) {
	if ks.handlesRootKeys() {
		return cmp.Or(preferred, domain.RootPrefix), nil
	}

	keyspace, err := tx.Keyspaces.Get(ctx, tx.caller.Org, keyspaceID)
	if err != nil {
		return "", err
	}
	return cmp.Or(preferred, keyspace.Prefix, domain.DefaultPrefix), nil
}

// issueKey records the creation of a key with the given draft and secret.
func (ks KeyService) issueKey(
	ctx context.Context, tx *writeTx, draft domain.KeyDraft, prefix string, secret domain.Secret, recoverable bool,
) (IssuedKey, error) {
	key := domain.Key{SubjectInfo: tx.newSubjectInfo(), Root: ks.handlesRootKeys()}

	stored, err := ks.service.newStoredSecret(key.ID, secret, recoverable)
	if err != nil {
		return IssuedKey{}, err
	}
	draft.ExpiresAt, err = ks.expiryOfNewKey(ctx, tx, draft)
	if err != nil {
		return IssuedKey{}, err
	}
	events, err := domain.CreateKey(draft, secret.Hint(prefix), stored, tx.now)
	if err != nil {
		return IssuedKey{}, err
	}

	view, err := tx.recordKeyEvents(ctx, key, events)
	if err != nil {
		return IssuedKey{}, err
	}
	return IssuedKey{KeyView: view, Secret: secret}, nil
}

// newStoredSecret returns what the database keeps of a secret: its hash and, for a recoverable key, an encrypted copy.
func (s *Service) newStoredSecret(keyID domain.ID, secret domain.Secret, recoverable bool) (domain.StoredSecret, error) {
	if !recoverable {
		return domain.StoredSecret{Hash: secret.Hash()}, nil
	}

	sealed, err := s.config.Keyring.seal("recoverable", keyID, secret)
	if err != nil {
		return domain.StoredSecret{}, err
	}
	return domain.StoredSecret{Hash: secret.Hash(), Sealed: sealed}, nil
}
