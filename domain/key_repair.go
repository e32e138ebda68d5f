package domain

import "slices"

// KeyRepair is a witness's view of a key, together with what the rules need to know about other subjects.
type KeyRepair struct {
	Witnessed WitnessedState
	// Balance is the key's remaining credits now.
	Balance int64
	// Grants is the key's permissions, as [NarrowGrants] leaves them. It is used only if Witnessed has KeyTerms.
	Grants []Grant
	// Owner is the owner in the witnessed terms, as it is now. It does not exist if it was created in the lost events.
	Owner Owner
	// OwnerLimits is the rate limits of that owner and of its plan, including any that the lost events added.
	OwnerLimits []RateLimit
	// KeyspaceIsLive says that the keyspace in the witnessed terms exists, and is not deleted.
	KeyspaceIsLive bool
	// LaterEvents is what callers have done to the key after the rewind. That can happen before a witness
	// that was cut off returns. Where two values cannot be compared, the caller's value is the later one and stays.
	LaterEvents []Event
	// HashIsTaken says that another key has been imported with the witnessed secret.
	HashIsTaken bool
	// LogIsOlder says that the log has an older format than this release writes.
	LogIsOlder bool
}

func (r KeyRepair) countLaterRotations() int {
	count := 0
	for _, event := range r.LaterEvents {
		if _, isRotation := event.(*KeyRotated); isRotation {
			count++
		}
	}
	return count
}

// wasChangedLater reports whether a caller has changed a field after the rewind. The field is named as in changedFields.
func (r KeyRepair) wasChangedLater(field string) bool {
	return slices.ContainsFunc(r.LaterEvents, func(event Event) bool {
		update, isUpdate := event.(*KeyUpdated)
		return isUpdate && slices.Contains(update.Changed, field)
	})
}

// The reasons why a repair disables a key. An operator decides what becomes of such a key.
const (
	lostSecret       = "disabled: a lost event gave it a new secret, which cannot be recovered. Rotate it before you enable it"
	lostOwner        = "disabled: a lost event gave it to an owner that is missing, is disabled, or may not use its keyspace"
	lostKeyspace     = "disabled: a lost event moved it to a keyspace that does not exist now"
	lostOverlap      = "disabled: a lost event ended an old secret, which the log's format cannot record. End the overlap before you enable it"
	lostRestrictions = "disabled: a lost event changed its allowed_ips or allowed_origins, which cannot be recovered. Set them before you enable it"
	lostContent      = "disabled: a lost event changed it, and that event's content is not known"
)

// Repair returns the events that take from the key what the lost events had taken. They never let the key do
// more than the witness saw. If the witnessed state cannot be rebuilt, the events disable the key, and problems says why.
// Repairing the resulting key again gives no events.
func (k Key) Repair(repair KeyRepair, now Time) (events []Event, problems []string) {
	witnessed := repair.Witnessed
	switch {
	case witnessed.Erased:
		return k.Erase(now), nil
	case witnessed.Revoked || k.Status(now) == StatusRevoked:
		return k.Revoke(Reason{}, now), nil
	}

	if witnessed.Unreadable {
		problems = append(problems, lostContent)
	}
	private, restrictionsProblem := k.repairRestrictions(repair)
	update, termsProblem := k.repairTerms(repair, private, now)
	rotation, secretProblem := k.repairSecret(repair)
	for _, problem := range []string{restrictionsProblem, termsProblem, secretProblem} {
		if problem != "" {
			problems = append(problems, problem)
		}
	}
	endedOverlaps := k.repairOverlaps(repair, rotation, now)
	if len(endedOverlaps) > 0 && repair.LogIsOlder {
		endedOverlaps = nil
		// A lost rotation can also shorten overlaps. The problem with its secret then explains why the key is disabled.
		if secretProblem == "" {
			problems = append(problems, lostOverlap)
		}
	}

	if !k.Disabled && (witnessed.Disabled || len(problems) > 0) {
		events = append(events, &Disabled{})
	}
	events = slices.Concat(events, update, rotation, endedOverlaps)
	if revokeAt := earliestPresent(k.RevokeAt, witnessed.RevokeAt); revokeAt != k.RevokeAt {
		events = append(events, &KeyReplaced{Successor: witnessed.Successor, RevokeAt: revokeAt})
	}
	return events, problems
}

// repairRestrictions returns the key's private settings, with the restrictions that the witness saw.
func (k Key) repairRestrictions(repair KeyRepair) (private KeyPrivate, problem string) {
	private = k.KeyPrivate
	if witnessed := repair.Witnessed.Restrictions; witnessed != nil {
		private.AllowedIPs = narrowAllowed(k.AllowedIPs, witnessed.AllowedIPs, repair.wasChangedLater(allowedIPsField))
		private.AllowedOrigins = narrowAllowed(k.AllowedOrigins, witnessed.AllowedOrigins, repair.wasChangedLater(allowedOriginsField))
	}
	if private != k.KeyPrivate && repair.LogIsOlder {
		return k.KeyPrivate, lostRestrictions
	}

	for _, field := range repair.Witnessed.ChangedRestrictions {
		if !repair.wasChangedLater(field) {
			return private, lostRestrictions
		}
	}
	return private, ""
}

// repairTerms returns the update of the key. private is the result of repairRestrictions.
func (k Key) repairTerms(repair KeyRepair, private KeyPrivate, now Time) (events []Event, problem string) {
	from := k.Draft(repair.Balance)
	to := from
	to.KeyPrivate = private
	to.Credits = narrowCredits(from.Credits, repair.Witnessed.Allowance, now)

	if witnessed := repair.Witnessed.KeyTerms; witnessed != nil {
		// Start from the witnessed terms, so that a field which is not named below keeps its witnessed value.
		to.KeyTerms = *witnessed
		to.Roles = commonIDs(k.Roles, witnessed.Roles)
		to.Permissions = repair.Grants
		to.RateLimits = narrowRateLimits(k.RateLimits, witnessed.RateLimits, repair.OwnerLimits)
		if repair.wasChangedLater(rateLimitsField) {
			to.RateLimits = narrowRateLimits(witnessed.RateLimits, k.RateLimits, repair.OwnerLimits)
		}
		to.ExpiresAt = earliestPresent(k.ExpiresAt, witnessed.ExpiresAt)
		// An empty keyspace means all keyspaces, which is never narrower than the current choice.
		if to.Keyspace == "" || repair.wasChangedLater(keyspaceField) {
			to.Keyspace = k.Keyspace
		}
		if repair.wasChangedLater(ownerField) {
			to.Owner = k.Owner
		}

		problem = k.checkMove(to.KeyTerms, repair)
		if problem != "" {
			to.Keyspace = k.Keyspace
			to.Owner = k.Owner
		}
	}

	changed := changedFields(from, to)
	if len(changed) == 0 {
		return nil, problem
	}
	return []Event{newKeyUpdated(changed, to)}, problem
}

// checkMove says why the key cannot be given the keyspace and the owner in terms. It returns "" if it can.
func (k Key) checkMove(terms KeyTerms, repair KeyRepair) string {
	if terms.Keyspace == k.Keyspace && terms.Owner == k.Owner {
		return ""
	}
	if terms.Keyspace != k.Keyspace && !repair.KeyspaceIsLive {
		return lostKeyspace
	}
	if terms.Owner != "" && (!repair.Owner.IsLive() || repair.Owner.CheckCanHaveKey(terms.Keyspace) != nil) {
		return lostOwner
	}
	return ""
}

func (k Key) repairSecret(repair KeyRepair) (events []Event, problem string) {
	secrets := repair.Witnessed.Secrets
	switch {
	case repair.countLaterRotations() > 0:
		return nil, ""
	case secrets == nil && repair.Witnessed.Rotated:
		return nil, lostSecret
	case secrets == nil || secrets.Hash == k.Hash || hasRetired(k.RetiredSecrets, secrets.Hash):
		return nil, ""
	case k.Recoverable || repair.HashIsTaken:
		// A recoverable key needs the encrypted secret too, and no witness keeps that.
		return nil, lostSecret
	}

	// The witness does not keep the new secret's first and last characters.
	rotated := &KeyRotated{Private: SecretHint{Prefix: k.Prefix}, Secret: StoredSecret{Hash: secrets.Hash}}
	for _, retired := range secrets.Retired {
		if retired.Hash == k.Hash {
			rotated.OverlapUntil = retired.Until
		}
	}
	return []Event{rotated}, ""
}

// repairOverlaps ends the overlaps that the witness saw end. rotation is the result of repairSecret.
func (k Key) repairOverlaps(repair KeyRepair, rotation []Event, now Time) []Event {
	for _, event := range rotation {
		k = k.Apply(RecordedEvent{Event: event})
	}

	// The witness knows nothing of the secrets that were replaced after the rewind, or after the last one that it saw.
	secrets := repair.Witnessed.Secrets
	knownRotations := len(k.RetiredSecrets) - repair.countLaterRotations()
	if secrets != nil && hasRetired(k.RetiredSecrets, secrets.Hash) {
		knownRotations = min(knownRotations, k.RotationThatReplaced(secrets.Hash)-1)
	}

	var events []Event
	for _, overlap := range k.RunningOverlaps(now) {
		ended := k.newOverlapEnded(overlap)
		streamSawEnd := slices.Contains(repair.Witnessed.EndedOverlaps, overlap.Rotation)
		// A node leaves out an old secret that an event has stopped.
		nodeSawEnd := secrets != nil && !hasRetired(secrets.Retired, ended.Secret.Hash)
		if overlap.Rotation <= knownRotations && (streamSawEnd || nodeSawEnd) {
			events = append(events, ended)
		}
	}
	return events
}

func hasRetired(retired []RetiredSecret, hash Hash) bool {
	return slices.ContainsFunc(retired, func(secret RetiredSecret) bool { return secret.Hash == hash })
}
