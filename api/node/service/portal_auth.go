package service

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/keyledger/keyledger/api/node/internal/portalstore"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
)

// PortalLink is the code in a session's URL. It can be exchanged for the session's token once.
type PortalLink string

// anonymous stands in for the organization of a request whose credential has not been looked up yet.
// All such requests together get one organization's share of the database.
const anonymous domain.ID = "anonymous"

var (
	errPortalSessionEnded = domain.Errorf(domain.AuthenticationFailed, "", "this is not the token of a live portal session")
	errPortalLinkUsed     = domain.Errorf(domain.AuthenticationFailed, "", "this link has been used already, or has expired")
	errPortalHasNoRoom    = domain.Errorf(domain.Conflict, "", "the service has no room for this at the moment. Please contact support")
)

// hideQuotaFromCustomer replaces the refusal of a quota for a portal session, because that refusal says how much the organization has.
func (c Caller) hideQuotaFromCustomer(refusal *domain.Error) *domain.Error {
	if c.portal != nil && refusal.Quota != "" {
		return errPortalHasNoRoom
	}
	return refusal
}

// portalAccess is the part of a Caller that stands for a portal session.
type portalAccess struct {
	session domain.PortalSession
	// ownerID is the external id of the session's owner.
	ownerID string
	// checkWrite applies the session's rules to one write, under the log's lock and before the write is decided.
	checkWrite func(ctx context.Context, tx *writeTx, owner domain.Owner) error
}

// PortalSession returns the session of a caller from [PortalService.Authenticate].
// For any other caller it returns the zero session, which allows nothing.
func (c *Caller) PortalSession() domain.PortalSession {
	if c.portal == nil {
		return domain.PortalSession{}
	}
	return c.portal.session
}

// OpenLink exchanges a link for its session's token. The link then never works again.
func (ps PortalService) OpenLink(ctx context.Context, link PortalLink) (domain.Secret, error) {
	if _, _, err := ps.service.leasedIndex(time.Now(), 0); err != nil {
		return "", err
	}
	release, err := ps.service.waitForReadSlot(ctx, anonymous)
	if err != nil {
		return "", err
	}
	defer release()

	key := cipherOfPortalLink(link)
	encrypted, err := portalstore.UseLink(ctx, ps.service.config.Store.Pool, key.id)
	if err != nil {
		return "", err
	}
	if encrypted == nil {
		return "", errPortalLinkUsed
	}
	token, err := key.decrypt(encrypted)
	if err != nil {
		return "", err
	}
	return domain.Secret(token), nil
}

// Authenticate finds the session that has this token, and counts a request against the session's limit.
// The caller that it returns has no permissions, so only the methods of PortalService accept it. It has no address
// either: an event's address is erased with its key, and a key can outlive the erasure of its owner.
func (ps PortalService) Authenticate(ctx context.Context, token domain.Secret) (Caller, error) {
	if !strings.HasPrefix(string(token), domain.PortalTokenPrefix+"_") {
		return Caller{}, errPortalSessionEnded
	}
	// A node without a lease may have a database that has lost the end of a session.
	if _, _, err := ps.service.leasedIndex(time.Now(), 0); err != nil {
		return Caller{}, err
	}

	session, err := read(ctx, ps.service, anonymous, func(rows *listing.Session) (domain.PortalSession, error) {
		return readPortalSession(ctx, rows, token)
	})
	if err != nil {
		return Caller{}, err
	}
	if _, err := ps.countAgainstLimit(session.Org, session.ID, portalRequestLimit); err != nil {
		return Caller{}, err
	}
	owner, err := read(ctx, ps.service, session.Org, func(rows *listing.Session) (domain.Owner, error) {
		return checkSessionIsLive(ctx, rows, session)
	})
	if err != nil {
		return Caller{}, err
	}

	return Caller{
		Org: session.Org,
		// The actor is published and cannot be erased, so it has Keyledger's own id for the owner.
		Actor:  domain.Actor{RootKey: session.RootKey, User: string(session.Owner)},
		secret: token,
		portal: &portalAccess{session: session, ownerID: owner.ExternalID},
	}, nil
}

// CheckSession refuses an authenticated caller whose session has ended since. It does not count as a request.
func (ps PortalService) CheckSession(ctx context.Context, caller Caller) error {
	_, err := read(ctx, ps.service, caller.Org, func(rows *listing.Session) (domain.Owner, error) {
		return checkTokenIsLive(ctx, rows, caller.secret)
	})
	return err
}

func checkTokenIsLive(ctx context.Context, rows *listing.Session, token domain.Secret) (domain.Owner, error) {
	session, err := readPortalSession(ctx, rows, token)
	if err != nil {
		return domain.Owner{}, err
	}
	return checkSessionIsLive(ctx, rows, session)
}

// recheckPortalSession checks the caller's session again, under the log's lock, and applies the session's rules to the write.
func (tx *writeTx) recheckPortalSession(ctx context.Context) error {
	owner, err := checkTokenIsLive(ctx, tx.Session, tx.caller.secret)
	if err != nil {
		return err
	}
	return tx.caller.portal.checkWrite(ctx, tx, owner)
}

func readPortalSession(ctx context.Context, rows *listing.Session, token domain.Secret) (domain.PortalSession, error) {
	key := cipherOfPortalToken(token)
	encrypted, err := portalstore.ReadTerms(ctx, rows.DB(), key.id)
	if err != nil {
		return domain.PortalSession{}, err
	}
	if encrypted == nil {
		return domain.PortalSession{}, errPortalSessionEnded
	}
	terms, err := key.decrypt(encrypted)
	if err != nil {
		return domain.PortalSession{}, err
	}

	var session domain.PortalSession
	// A term that a newer release has added could be a restriction.
	if err := json.Unmarshal(terms, &session, json.RejectUnknownMembers(true)); err != nil {
		return domain.PortalSession{}, fmt.Errorf("decode a portal session: %w", err)
	}
	return session, nil
}

// checkSessionIsLive refuses a session that has ended, and otherwise returns its owner.
// A session does not come back when its root key or its owner is enabled again.
func checkSessionIsLive(ctx context.Context, rows *listing.Session, session domain.PortalSession) (domain.Owner, error) {
	rootKey, err := rows.Keys.Get(ctx, session.Org, session.RootKey)
	if err != nil {
		return domain.Owner{}, err
	}
	owner, err := rows.Owners.Get(ctx, session.Org, session.Owner)
	if err != nil {
		return domain.Owner{}, err
	}
	keyspace, err := rows.Keyspaces.Get(ctx, session.Org, session.Keyspace)
	if err != nil {
		return domain.Owner{}, err
	}
	if !session.IsLive(rootKey, owner, keyspace, rows.Now()) {
		return domain.Owner{}, errPortalSessionEnded
	}

	rootKeyHadStopped, err := wasRevived(ctx, rows, rootKey, session.CreatedAt)
	if err != nil {
		return domain.Owner{}, err
	}
	if rootKeyHadStopped {
		return domain.Owner{}, errPortalSessionEnded
	}
	ownerHadStopped, err := eventstore.HasEvents(ctx, rows.DB(), eventstore.Range{
		Log: eventstore.Lifecycle, After: session.Position, Subjects: []domain.ID{owner.ID}, Types: []string{"owner.disabled", "owner.deleted"},
	})
	if err != nil {
		return domain.Owner{}, err
	}
	if ownerHadStopped {
		return domain.Owner{}, errPortalSessionEnded
	}
	return owner, nil
}

// SignOut ends the caller's own session.
func (ps PortalService) SignOut(ctx context.Context, caller Caller) error {
	release, err := ps.service.waitForReadSlot(ctx, caller.Org)
	if err != nil {
		return err
	}
	defer release()

	session := caller.PortalSession()
	_, err = portalstore.Delete(ctx, ps.service.config.Store.Pool, portalstore.Selector{Owner: session.Owner, Session: session.ID})
	return err
}
