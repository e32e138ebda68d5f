package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/secretscan"
	"github.com/keyledger/keyledger/domain"
)

// maxCachedChecks bounds the secrets whose checks are remembered, so that a secret which occurs again costs no request.
const maxCachedChecks = 10_000

// verdict says whether a secret that was found is a danger.
type verdict string

const (
	verdictLive verdict = "live"
	// verdictDead means that the secret was a key's, and no longer works.
	verdictDead verdict = "dead"
	// verdictUnknown means that no key of the organization has or had the secret.
	verdictUnknown verdict = "unknown"
	// verdictUnchecked means that the secret may be live.
	verdictUnchecked verdict = "unchecked"
)

// secretCheck is what is known of a secret, and what was done about it.
type secretCheck struct {
	Secret  string  `json:"secret"`
	Verdict verdict `json:"verdict"`

	KeyID    string        `json:"key_id,omitzero"`
	Kind     domain.Kind   `json:"kind,omitzero"`
	Name     string        `json:"name,omitzero"`
	OwnerID  string        `json:"owner_id,omitzero"`
	Status   client.Status `json:"status,omitzero"`
	State    string        `json:"secret_state,omitzero"`
	Rotation int           `json:"rotation,omitzero"`

	// Action is "revoked" or "overlap_ended" if --revoke has ended the secret.
	Action string `json:"action,omitzero"`
	// Error says why the secret is unchecked, or why --revoke could not end it.
	Error string `json:"error,omitzero"`
}

// scanRow is one line of the output of keys scan.
type scanRow struct {
	File   string `json:"file"`
	Line   int64  `json:"line"`
	Commit string `json:"commit,omitzero"`
	secretCheck
}

// keyAPI is what keys scan needs of customer keys and of root keys.
type keyAPI interface {
	LookupMany(ctx context.Context, secrets []string) (client.LookupResult, error)
	Revoke(ctx context.Context, id, reason string, options ...client.CallOption) (client.Key, error)
	EndOverlap(ctx context.Context, id string, rotation int, options ...client.CallOption) (client.Key, error)
}

// secretChecker asks a node about secrets, and ends the live ones if it is told to.
type secretChecker struct {
	options *keysScanOptions
	cache   map[string]secretCheck
	// failure is set once a request has failed in a way that the next would too. No further request is then made.
	failure error
	// ownKeyID is the root key that the scan uses. It is looked up before the first root key is revoked.
	ownKeyID *string
	// postponed has the first finding of each secret of that root key. Ending those secrets earlier would stop the scan.
	postponed []scanRow
}

func newSecretChecker(options *keysScanOptions) *secretChecker {
	return &secretChecker{options: options, cache: map[string]secretCheck{}}
}

func (c *secretChecker) keysOf(kind domain.Kind) keyAPI {
	if kind == domain.KindRootKey {
		return c.options.client.RootKeys
	}
	return c.options.client.Keys
}

// pendingCheck is a secret that is not in the cache.
type pendingCheck struct {
	candidates []domain.Secret
	check      secretCheck
}

// check returns a row for each finding, except for those that it postpones.
func (c *secretChecker) check(ctx context.Context, items []scanItem) []scanRow {
	if len(c.cache) > maxCachedChecks {
		clear(c.cache)
	}

	var pending []*pendingCheck
	pendingByCacheKey := map[string]*pendingCheck{}
	for _, item := range items {
		cacheKey := cacheKeyOf(item.finding)
		if _, isCached := c.cache[cacheKey]; isCached || pendingByCacheKey[cacheKey] != nil {
			continue
		}
		secret := &pendingCheck{
			candidates: item.finding.Candidates(),
			check:      secretCheck{Secret: maskFoundSecret(item.finding.Readings[0].Secret), Verdict: verdictUnchecked},
		}
		pendingByCacheKey[cacheKey] = secret
		pending = append(pending, secret)
	}
	if !c.options.offline {
		c.lookUp(ctx, pending)
	}

	var rows []scanRow
	for _, item := range items {
		cacheKey := cacheKeyOf(item.finding)
		check, isCached := c.cache[cacheKey]
		if !isCached {
			check = pendingByCacheKey[cacheKey].check
		}
		row := scanRow{File: maskPath(item.path), Line: item.finding.Line, Commit: item.finding.Commit, secretCheck: check}

		mustEnd := !isCached && c.options.revoke && check.Verdict == verdictLive
		switch {
		case mustEnd && c.isOwnKey(ctx, check):
			c.postponed = append(c.postponed, row)
		case mustEnd:
			c.end(ctx, &row.secretCheck)
			rows = append(rows, row)
		default:
			rows = append(rows, row)
		}
		c.cache[cacheKey] = row.secretCheck
	}
	return rows
}

// cacheKeyOf returns a text that is the same for all findings that have the same readings.
func cacheKeyOf(finding *secretscan.Finding) string {
	var key strings.Builder
	for _, reading := range finding.Readings {
		key.WriteString(string(reading.Secret) + " ")
	}
	return key.String()
}

// lookUp gives each secret its verdict. A secret is unknown only if both kinds of key were searched in full.
func (c *secretChecker) lookUp(ctx context.Context, pending []*pendingCheck) {
	// A failed lookup does not end the search, because the root key may be allowed to read only one kind of key.
	var incomplete error
	for _, kind := range []domain.Kind{domain.KindKey, domain.KindRootKey} {
		if err := c.lookUpAmong(ctx, kind, pending); err != nil {
			incomplete = err
		}
		pending = slices.DeleteFunc(slices.Clone(pending), func(p *pendingCheck) bool { return p.check.KeyID != "" })
	}

	for _, unmatched := range pending {
		switch {
		case len(unmatched.candidates) == 0:
			unmatched.check.Error = "the text lacks its prefix, without which it cannot be looked up"
		case slices.ContainsFunc(unmatched.candidates, hasSigningPrefix):
			unmatched.check.Error = "it is a webhook's signing secret, which cannot be looked up: rotate the webhook"
		case incomplete != nil:
			unmatched.check.Error = domain.MaskSecrets(incomplete.Error())
		default:
			unmatched.check.Verdict = verdictUnknown
		}
	}
}

func hasSigningPrefix(secret domain.Secret) bool {
	return strings.HasPrefix(string(secret), domain.SigningPrefix+"_")
}

var errSomeKeyspaces = errors.New("this root key may read only the keys of some keyspaces, and the secret may belong to another")

// lookUpAmong fills in the checks of the secrets that belong to one kind of key. It fails if it may have missed one.
func (c *secretChecker) lookUpAmong(ctx context.Context, kind domain.Kind, pending []*pendingCheck) error {
	var candidates []string
	var checkOfCandidate []*pendingCheck // checkOfCandidate[i] is the secret that candidates[i] may be.
	for _, secret := range pending {
		for _, candidate := range secret.candidates {
			candidates = append(candidates, string(candidate))
			checkOfCandidate = append(checkOfCandidate, secret)
		}
	}

	var incomplete error
	for start := 0; start < len(candidates); start += client.MaxBatch {
		var result client.LookupResult
		err := c.request(func() (err error) {
			result, err = c.keysOf(kind).LookupMany(ctx, candidates[start:min(start+client.MaxBatch, len(candidates))])
			return err
		})
		if err != nil {
			return fmt.Errorf("the lookup failed: %w", err)
		}
		if result.Partial {
			incomplete = errSomeKeyspaces
		}
		for _, match := range result.Matches {
			// Two prefixes match only if someone has imported a variant of the secret. A live match then wins.
			if secret := checkOfCandidate[start+match.Index]; secret.check.Verdict != verdictLive {
				secret.check = checkOfMatch(kind, domain.Secret(candidates[start+match.Index]), match)
			}
		}
	}
	return incomplete
}

func checkOfMatch(kind domain.Kind, secret domain.Secret, match client.SecretMatch) secretCheck {
	check := secretCheck{
		Secret: domain.GeneratedSecret{Secret: secret}.RedactedWithPrefix(), Verdict: verdictDead,
		KeyID: match.KeyID, Kind: kind, Name: match.Name, OwnerID: match.OwnerID,
		Status: match.Status, State: match.State, Rotation: match.Rotation,
	}
	// A disabled key is only paused. Whoever enables it again would also let the leaked secret in.
	if match.State != "retired" && match.Status != client.StatusRevoked && match.Status != client.StatusExpired {
		check.Verdict = verdictLive
	}
	return check
}

// request makes a request, unless the node has failed before. A refusal of one request does not count as such a failure.
func (c *secretChecker) request(send func() error) error {
	if c.failure != nil {
		return c.failure
	}
	err := send()
	if !errors.Is(err, client.ErrPermissionDenied) && !errors.Is(err, client.ErrConflict) {
		c.failure = err
	}
	return err
}
