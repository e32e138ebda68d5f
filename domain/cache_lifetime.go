package domain

import "time"

// MaxVerdictLifetime is the longest time for which a client may cache a verdict.
const MaxVerdictLifetime = 10 * time.Minute

// VerdictEnd returns when a valid verdict stops being true although no event occurs, or latest if that is sooner.
// root is the root key that asked for the verdict.
func VerdictEnd(key, root *ResolvedKey, latest Time) Time {
	return earliestPresent(latest, earliestPresent(key.secretEnd(), root.secretEnd()))
}

// secretEnd returns when the secret by which the key was found stops working. The result is absent if there is no such time.
func (r *ResolvedKey) secretEnd() Time {
	var overlapUntil Time
	if r.SecretRotation > 0 {
		overlapUntil = r.Key.RetiredSecrets[r.SecretRotation-1].Until
	}
	return r.Key.SecretEnd(overlapUntil)
}
