package service

import (
	"context"
	"crypto/rand"
	"fmt"

	"github.com/go-json-experiment/json"

	"github.com/keyledger/keyledger/api/node/internal/portalstore"
	"github.com/keyledger/keyledger/domain"
)

// PortalService provides the use cases of the portal, in which customers manage their own keys.
// This file has those of the root key that issues a session, and portal_keys.go has the customer's.
type PortalService struct {
	service *Service
}

// PortalSessionRequest describes a new portal session. Every field is optional.
type PortalSessionRequest struct {
	domain.PortalOptions
	Template KeyTemplateRequest `json:"key_template" doc:"The terms of the keys that are created in the session"`
}

// KeyTemplateRequest is a [domain.KeyTemplate] with names in place of ids.
type KeyTemplateRequest struct {
	Roles          []string           `json:"roles"`
	Permissions    []string           `json:"permissions"`
	RateLimits     []domain.RateLimit `json:"rate_limits"`
	Meta           domain.Meta        `json:"meta"`
	Prefix         string             `json:"prefix"`
	AllowedIPs     []string           `json:"allowed_ips"`
	AllowedOrigins []string           `json:"allowed_origins"`
}

func (r KeyTemplateRequest) asChange() KeyChange {
	return KeyChange{
		Roles:          domain.Some(r.Roles),
		Permissions:    domain.Some(r.Permissions),
		RateLimits:     domain.Some(r.RateLimits),
		Meta:           domain.Some(r.Meta),
		AllowedIPs:     domain.Some(r.AllowedIPs),
		AllowedOrigins: domain.Some(r.AllowedOrigins),
	}
}

// IssuedPortalSession is a new session with its two credentials, which cannot be read again later.
type IssuedPortalSession struct {
	ID        domain.ID     `json:"id"`
	ExpiresAt domain.Time   `json:"expires_at"`
	Token     domain.Secret `json:"token"`
	Link      PortalLink    `json:"link"`
}

// CreateSession starts a portal session for an owner, and creates the owner if it is new.
func (ps PortalService) CreateSession(
	ctx context.Context, caller Caller, ownerID string, request PortalSessionRequest,
) (IssuedPortalSession, error) {
	if err := caller.RequireInAnyKeyspace(domain.WritePortal); err != nil {
		return IssuedPortalSession{}, err
	}

	options := writeOptions{weight: request.Template.asChange().weight(), prefetchOwners: []string{ownerID}, skipCaches: true}
	return commit(ctx, ps.service, caller, options, func(ctx context.Context, tx *writeTx) (IssuedPortalSession, error) {
		if err := checkFormat(ctx, tx.log, tx.log.Format, domain.PortalFormat); err != nil {
			return IssuedPortalSession{}, err
		}

		// A refusal would not undo the session's row, so the quotas and If-Match are checked before the row is saved.
		newSession := withQuotaCheck(func(ctx context.Context, tx *writeTx) (domain.PortalSession, error) {
			return tx.newPortalSession(ctx, ownerID, request)
		})
		session, err := newSession(ctx, tx)
		if err != nil {
			return IssuedPortalSession{}, err
		}
		if caller.IfMatch != nil {
			return IssuedPortalSession{}, errIfMatchNotSupported
		}
		return tx.savePortalSession(ctx, session)
	})
}

func (tx *writeTx) newPortalSession(ctx context.Context, ownerID string, request PortalSessionRequest) (domain.PortalSession, error) {
	var zero domain.PortalSession
	session, err := domain.NewPortalSession(request.PortalOptions, tx.now)
	if err != nil {
		return zero, err
	}
	session.Keyspace, err = tx.resolveKeyspaceChoice(ctx, KeyspaceChoice{Keyspace: request.Keyspace})
	if err != nil {
		return zero, err
	}
	if err := session.CheckIssuer(tx.caller.RootPermissions); err != nil {
		return zero, err
	}

	owner, err := tx.resolvePortalOwner(ctx, ownerID)
	if err != nil {
		return zero, err
	}
	if err := owner.CheckCanHaveKey(session.Keyspace); err != nil {
		return zero, err
	}
	session.Template, err = tx.resolveKeyTemplate(ctx, request.Template, session.Keyspace)
	if err != nil {
		return zero, withParamPrefix(err, "key_template.")
	}
	if err := tx.checkKeepsSharedLimits(ctx, session.Template, owner); err != nil {
		return zero, err
	}

	session.ID = tx.newSubjectInfo().ID
	session.Org = tx.caller.Org
	session.Owner = owner.ID
	session.RootKey = tx.caller.Actor.RootKey
	session.RootKeyHash = tx.caller.secret.Hash()
	session.Position = tx.log.Head().Position
	if tx.caller.ExpiresAt.Reached(session.ExpiresAt) {
		session.ExpiresAt = tx.caller.ExpiresAt
	}
	return session, nil
}

// resolvePortalOwner returns the owner of a new session, and creates that owner if it is new.
//
// It takes only an external id, unlike the other routes under /v1/owners. A customer who
// can choose that id could otherwise choose Keyledger's id for another owner, and get that owner's keys.
func (tx *writeTx) resolvePortalOwner(ctx context.Context, externalID string) (domain.Owner, error) {
	owner, err := tx.existingOrNewOwner(ctx, externalID)
	if err != nil {
		return domain.Owner{}, err
	}
	if owner.Deleted {
		// The owner would come back without its plan and its credits, and the customer could create unlimited keys.
		return domain.Owner{}, domain.Errorf(domain.Conflict, "owner_id", "the owner %q has been deleted: create it again first", externalID)
	}
	return tx.resolveOwner(ctx, "", domain.Some(externalID))
}

// resolveKeyTemplate checks a template as if it were a new key, so that a mistake reaches the issuer and not the customer.
func (tx *writeTx) resolveKeyTemplate(ctx context.Context, request KeyTemplateRequest, keyspace domain.ID) (domain.KeyTemplate, error) {
	// Naming a permission for the first time creates it, which a root key that can only read keys may not do.
	if len(request.Permissions) > 0 {
		if err := tx.caller.Require(domain.WriteKeys, keyspace); err != nil {
			return domain.KeyTemplate{}, err
		}
	}

	change := request.asChange()
	draft, err := change.applyRestrictions(domain.KeyDraft{})
	if err != nil {
		return domain.KeyTemplate{}, err
	}
	draft.Meta = request.Meta
	draft.RateLimits = request.RateLimits
	draft, err = tx.applyCustomerKeyChange(ctx, draft, change)
	if err != nil {
		return domain.KeyTemplate{}, err
	}
	return domain.NewKeyTemplate(draft, request.Prefix)
}

// withParamPrefix makes a client error about a nested field name the whole path of that field.
func withParamPrefix(err error, prefix string) error {
	clientErr := domain.AsError(err)
	if clientErr == nil || clientErr.Param == "" {
		return err
	}
	nested := *clientErr
	nested.Param = prefix + nested.Param
	return &nested
}

func (tx *writeTx) savePortalSession(ctx context.Context, session domain.PortalSession) (IssuedPortalSession, error) {
	terms, err := json.Marshal(session)
	if err != nil {
		return IssuedPortalSession{}, fmt.Errorf("encode a portal session: %w", err)
	}
	token := NewSecret(domain.PortalTokenPrefix, defaultRandomBytes)
	link := PortalLink(rand.Text())

	tokenCipher, linkCipher := cipherOfPortalToken(token), cipherOfPortalLink(link)
	byToken := portalstore.EncryptedEntry{ID: tokenCipher.id, Encrypted: tokenCipher.encrypt(terms)}
	byLink := portalstore.EncryptedEntry{ID: linkCipher.id, Encrypted: linkCipher.encrypt([]byte(token))}
	if err := portalstore.Create(ctx, tx.log, session, byToken, byLink); err != nil {
		return IssuedPortalSession{}, err
	}
	return IssuedPortalSession{ID: session.ID, ExpiresAt: session.ExpiresAt, Token: token, Link: link}, nil
}

// EndSessions ends one of an owner's sessions, or all of them if id is empty. It returns how many it has ended.
// It takes the log's lock, so that no write of those sessions is made after it has returned.
func (ps PortalService) EndSessions(ctx context.Context, caller Caller, ownerID string, id domain.ID) (int64, error) {
	keyspaces, err := caller.AllowedKeyspaces(domain.WritePortal)
	if err != nil {
		return 0, err
	}

	return commit(ctx, ps.service, caller, writeOptions{urgent: true, skipCaches: true}, func(ctx context.Context, tx *writeTx) (int64, error) {
		// A refusal would not undo the deletion, so this check cannot wait until afterwards.
		if caller.IfMatch != nil {
			return 0, errIfMatchNotSupported
		}
		owner, err := findOwnerIncludingDeleted(ctx, tx.Session, caller.Org, ownerID)
		if err != nil {
			return 0, err
		}
		notFound := domain.Errorf(domain.NotFound, "id", "no such portal session: %q. It may have ended already", id)
		if id != "" && !id.Valid() {
			return 0, notFound
		}

		ended, err := portalstore.Delete(ctx, tx.log, portalstore.Selector{Owner: owner.ID, Session: id, Keyspaces: keyspaces})
		if err != nil {
			return 0, err
		}
		if id != "" && ended == 0 {
			return 0, notFound
		}
		return ended, nil
	})
}
