package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// hintAtExpiryOfNewKey makes the form name the latest expiry in each offered keyspace that has a maximum lifetime.
func (req *pageRequest) hintAtExpiryOfNewKey(expiry, keyspace *field) error {
	var choices []service.KeyspaceChoice
	for _, offered := range keyspace.Options {
		choices = append(choices, keyspaceChoice(offered.Value))
	}
	policies, err := req.Service.KeyPolicies(req.ctx, req.caller, choices...)
	if err != nil {
		return err
	}

	var limits []string
	for i, policy := range policies {
		if latest := policy.LatestExpiry(now()); latest != 0 {
			limits = append(limits, latest.Std().Format("2 Jan 2006 15:04")+" ("+keyspace.Options[i].Label+")")
		}
	}
	if len(limits) > 0 {
		expiry.Hint = "In UTC. Leave it empty for the latest that the keyspace allows, or for never if it has no limit."
		keyspace.Hint = "Latest expiry: " + formatShortList(limits) + "."
	}
	return nil
}

// hintAtChangedExpiry makes the expiry field name the latest expiry that an edit can give the key, if there is one.
func (req *pageRequest) hintAtChangedExpiry(expiry *field, key service.KeyView) error {
	policy, err := req.policyOf(key)
	if err != nil {
		return err
	}
	if latest := policy.LatestChangedExpiry(key.Key, now()); latest != 0 {
		expiry.Hint = "In UTC. Under a maximum lifetime of " + formatSeconds(policy.MaxLifetimeSeconds) +
			", you can keep this expiry or set one up to " + formatExactTime(latest) + "."
	}
	return nil
}

// rotationExpiryNote returns a sentence if a rotation would shorten the key's life, and otherwise "".
func (req *pageRequest) rotationExpiryNote(key service.KeyView) (string, error) {
	policy, err := req.policyOf(key)
	if err != nil {
		return "", err
	}
	expiry := policy.ExpiryOfNewSecret(key.ExpiresAt, now())
	if expiry == key.ExpiresAt {
		return "", nil
	}
	return "Under a maximum lifetime of " + formatSeconds(policy.MaxLifetimeSeconds) +
		", rotating now makes the key expire on " + formatExactTime(expiry) + ".", nil
}

// policyOf returns the policy that a key is under. Root keys are under none.
func (req *pageRequest) policyOf(key service.KeyView) (domain.KeyPolicy, error) {
	if key.Root {
		return domain.KeyPolicy{}, nil
	}
	policies, err := req.Service.KeyPolicies(req.ctx, req.caller, service.KeyspaceChoice{Keyspace: key.Keyspace, All: key.Keyspace == ""})
	if err != nil {
		return domain.KeyPolicy{}, err
	}
	return policies[0], nil
}
