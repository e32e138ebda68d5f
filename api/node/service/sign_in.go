package service

import (
	"context"
	"crypto/cipher"
	"crypto/rand"
	"crypto/sha512"
	"net/netip"
	"slices"
	"time"

	"github.com/keyledger/keyledger/api/node/internal/signin"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
)

// SessionLifetime is how long a sign-in to the console lasts.
const SessionLifetime = 12 * time.Hour

// maxChangesInSession is how many changes to its root key a session survives. It bounds the events that each page reads.
const maxChangesInSession = 100

// SessionToken is what a browser holds in place of a root key. The database stores the root key's
// secret encrypted with a key derived from the token. Neither the token nor the database alone reveals the secret.
type SessionToken string

var errSignedOut = domain.Errorf(domain.AuthenticationFailed, "", "this session has ended: sign in again")

// Cipher returns a cipher for data that only this session may read. Its key is not the one that encrypts the root key's secret.
func (t SessionToken) Cipher() cipher.AEAD {
	return newAESGCM(sha512.Sum512_256([]byte("keyledger session data " + t)))
}

// SignIn starts a session for a root key. Every node accepts the returned token.
func (s *Service) SignIn(ctx context.Context, secret domain.Secret, address netip.Addr) (SessionToken, error) {
	if _, err := s.Authenticate(secret, address); err != nil {
		return "", err
	}

	token := SessionToken(rand.Text() + rand.Text())
	key := cipherOfConsoleToken(token)
	if err := signin.Create(ctx, s.config.Store.Pool, key.id, key.encrypt([]byte(secret)), SessionLifetime); err != nil {
		return "", err
	}
	return token, nil
}

// AuthenticateSession authenticates the root key of a session. If the root key's secret has stopped
// working since the sign-in, it ends the session, even if the secret works again now.
func (s *Service) AuthenticateSession(ctx context.Context, token SessionToken, address netip.Addr) (Caller, error) {
	current, err := s.readSession(ctx, token)
	if err != nil {
		return Caller{}, err
	}

	caller, err := s.authenticateRootKeyOf(ctx, current, address)
	if clientErr := domain.AsError(err); clientErr != nil && clientErr.Code == domain.AuthenticationFailed {
		if err := s.SignOut(ctx, token); err != nil {
			return Caller{}, err
		}
		return Caller{}, errSignedOut
	}
	if err != nil {
		return Caller{}, err
	}
	return caller, nil
}

func (s *Service) authenticateRootKeyOf(ctx context.Context, current consoleSession, address netip.Addr) (Caller, error) {
	caller, err := s.Authenticate(current.secret, address)
	if err != nil {
		return Caller{}, err
	}
	if err := s.checkNotRevived(ctx, caller, current.startedAt); err != nil {
		return Caller{}, err
	}
	return caller, nil
}

// CheckSession refuses the session of an authenticated caller if it has ended since. It does not charge the root key's rate limits.
func (s *Service) CheckSession(ctx context.Context, caller Caller, token SessionToken) error {
	current, err := s.readSession(ctx, token)
	if err != nil {
		return err
	}
	return s.checkNotRevived(ctx, caller, current.startedAt)
}

// checkNotRevived refuses a root key that stopped working and was made to work again after a session started.
func (s *Service) checkNotRevived(ctx context.Context, caller Caller, sessionStart domain.Time) error {
	revived, err := read(ctx, s, caller.Org, func(session *listing.Session) (bool, error) {
		rootKey, err := summaryOf(ctx, session.Keys, caller.Org, caller.Actor.RootKey)
		if err != nil {
			return false, err
		}
		return wasRevived(ctx, session, rootKey, sessionStart)
	})
	if err != nil {
		return err
	}
	if revived {
		return errSignedOut
	}
	return nil
}

// wasRevived reports whether a root key may have stopped working, and been made to work again, after a session started.
// It asks the log, because the session may have made no request while the root key did not work.
func wasRevived(ctx context.Context, session *listing.Session, rootKey domain.Key, sessionStart domain.Time) (bool, error) {
	if rootKey.UpdatedAt <= sessionStart {
		return false, nil
	}
	history, err := readHistory(ctx, session.DB(), eventstore.Range{
		Subjects: []domain.ID{rootKey.ID},
		Types:    []string{"root_key.created", "root_key.updated", "root_key.enabled"},
		Backward: true,
		Limit:    maxChangesInSession + 1,
	})
	if err != nil {
		return false, err
	}
	slices.Reverse(history)

	changedTooOften := len(history) > maxChangesInSession && history[0].Time > sessionStart
	return changedTooOften || domain.WasRevivedAfter(history, sessionStart), nil
}

// SignOut ends a session, so that every copy of its token stops working.
func (s *Service) SignOut(ctx context.Context, token SessionToken) error {
	return signin.Delete(ctx, s.config.Store.Pool, cipherOfConsoleToken(token).id)
}

// consoleSession is a session that has not been signed out and has not expired.
type consoleSession struct {
	// secret is the secret of the root key that started the session.
	secret    domain.Secret
	startedAt domain.Time
}

func (s *Service) readSession(ctx context.Context, token SessionToken) (consoleSession, error) {
	if token == "" {
		return consoleSession{}, errSignedOut
	}

	key := cipherOfConsoleToken(token)
	stored, err := signin.Read(ctx, s.config.Store.Pool, key.id)
	if err != nil {
		return consoleSession{}, err
	}

	// If the session has ended, there is no encrypted secret, and decrypting fails.
	secret, err := key.decrypt(stored.EncryptedSecret)
	if err != nil {
		return consoleSession{}, errSignedOut
	}
	return consoleSession{secret: domain.Secret(secret), startedAt: domain.TimeOf(stored.ExpiresAt.Add(-SessionLifetime))}, nil
}
