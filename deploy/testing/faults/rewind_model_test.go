package faults

import (
	"fmt"
	"slices"
	"time"
)

// A rewind is what the test knows about one restored backup. Its moments are on the history's clock, in this order.
type rewind struct {
	survivors
	// An operation that was answered before backupBegan is in the backup.
	backupBegan time.Duration
	// Every node, and each stream that survives, was seen to have the writes that were answered before witnessed.
	witnessed                  time.Duration
	restoreBegan, restoreEnded time.Duration
	// By allAnswered every node has answered again, so it has reported what it remembered.
	allAnswered time.Duration
	// At settled the repair is over, and the clients move on to new keys.
	settled time.Duration

	// forgot marks the nodes that lost their memory between the backup and the repair.
	forgot [nodeCount]bool
	// lastSafe is a position of the lifecycle log that is certain to be in the backup.
	lastSafe int64
}

func (r rewind) String() string {
	return fmt.Sprintf("with %s left (backup at %s, witnessed at %s, restored from %s to %s, all answered at %s, nodes that forgot: %v)",
		r.name, r.backupBegan, r.witnessed, r.restoreBegan, r.restoreEnded, r.allAnswered, r.forgot)
}

// touches reports whether the operation may have changed its key between the backup and the end of the repair.
func (r rewind) touches(o operation) bool {
	end := o.done
	if o.answer == nil {
		end = o.sent + patience
	}
	return (o.verb != verify || o.metered) && o.call < r.settled && end > r.backupBegan
}

// mayLose reports whether the effect of an answered operation may be missing from the restored database.
func (r rewind) mayLose(o operation) bool { return o.done > r.backupBegan && o.sent < r.restoreEnded }

// keeps reports whether a later verify must respect what an answered operation took away.
func (r rewind) keeps(taken, later operation) bool {
	isSpend := taken.verb == verify
	switch {
	case !r.mayLose(taken), later.done < r.restoreBegan:
		return true
	case taken.done < r.witnessed && (r.streams || !isSpend):
		return true
	case r.mayHaveForgotten(taken):
		return false
	}
	// The node that answered may be the only witness, and a fault may delay its report.
	return later.call > r.allAnswered || isSpend && onSameNode(taken, later)
}

// mayHaveForgotten reports whether the node that answered an operation may have lost its memory.
func (r rewind) mayHaveForgotten(o operation) bool {
	if o.cached {
		return slices.Contains(r.forgot[:], true)
	}
	return r.forgot[o.node]
}

func onSameNode(a, b operation) bool { return !a.cached && !b.cached && a.node == b.node }

// firstToTouch returns the first rewind that touches a key. Only a key that no rewind touches has an exact history throughout.
func firstToTouch(rewinds []rewind, key []operation) (first rewind, touched bool) {
	for _, r := range rewinds {
		if slices.ContainsFunc(key, r.touches) {
			return r, true
		}
	}
	return rewind{}, false
}

func anyMayLose(rewinds []rewind, o operation) bool {
	return slices.ContainsFunc(rewinds, func(r rewind) bool { return r.mayLose(o) })
}

// until returns a history as it stood at a moment.
func until(moment time.Duration, key []operation) (earlier []operation) {
	for _, o := range key {
		if o.done >= moment {
			o.answer = nil
		}
		if o.call < moment {
			earlier = append(earlier, o)
		}
	}
	return earlier
}

// rewoundKey is the history of a key that a rewind touched. Any of its recent grants
// may be lost, so its answers are checked against bounds and not against one order.
type rewoundKey struct {
	operations []operation
	rewinds    []rewind
}

// firstBreach returns the promise that the key's history breaks and how, or two empty strings.
func (k rewoundKey) firstBreach() (promise, how string) {
	for _, o := range k.operations {
		if o.answer == nil {
			continue
		}
		if !k.hasCause(o) {
			return noStrayRefusal, fmt.Sprintf("nothing explains %s", o)
		}
		if o.verb != verify || !o.answer.foundActive() {
			continue
		}
		for _, taken := range k.operations {
			if taken.answer != nil && taken.done < o.call && k.kept(taken, o) && k.givesBack(taken, o) {
				return permanence, fmt.Sprintf("%s gives back what was taken by %s", o, taken)
			}
		}
	}
	return "", ""
}

func (k rewoundKey) kept(taken, later operation) bool {
	return !slices.ContainsFunc(k.rewinds, func(r rewind) bool { return !r.keeps(taken, later) })
}

// givesBack reports whether a verify that found the key active contradicts an earlier operation.
func (k rewoundKey) givesBack(taken, later operation) bool {
	switch {
	case taken.answer.missing:
		return false
	case taken.verb == revoke, taken.answer.refused:
		return true
	case taken.verb == disable:
		return len(k.between(enable, taken.call, later.done)) == 0
	case taken.verb == rotate:
		return k.issuedBefore(later.secret, taken) && !k.enabledAfterLosing(taken, later)
	case taken.verb == verify && taken.metered && taken.answer.code == "VALID":
		return k.overspends(taken, later)
	}
	return false
}

func (k rewoundKey) issuedBefore(secret int, rotation operation) bool {
	return slices.ContainsFunc(k.operations, func(o operation) bool { return o.id == secret && o.done < rotation.call })
}

// enabledAfterLosing covers a rotation that was repaired from a stream. The key is then
// disabled with its old secret, which works again if a client enables the key.
func (k rewoundKey) enabledAfterLosing(rotation, later operation) bool {
	return slices.ContainsFunc(k.rewinds, func(r rewind) bool {
		return r.streams && r.mayLose(rotation) && len(k.between(enable, r.restoreBegan, later.done)) > 0
	})
}

func (k rewoundKey) overspends(spend, later operation) bool {
	for _, r := range k.rewinds {
		// A top-up after the restore sets the balance, and a node that reports a spend only afterwards leaves it alone.
		onlyInMemory := r.mayLose(spend) && (!r.streams || spend.done > r.witnessed)
		if onlyInMemory && len(k.between(topUp, r.restoreBegan, min(r.allAnswered, later.done))) > 0 {
			return false
		}
	}
	found := later.answer.credits
	if later.answer.code == "VALID" {
		found++
	}
	return found > spend.answer.credits+moreCredits*int64(len(k.between(topUp, spend.call, later.done)))
}

// hasCause is false for a refusal that neither a client's write nor a lost event explains.
func (k rewoundKey) hasCause(o operation) bool {
	asked := func(v verb) bool { return len(k.between(v, 0, o.done)) > 0 }
	creation := k.operations[0]
	switch a := o.answer; {
	case a.missing:
		return anyMayLose(k.rewinds, creation)
	case a.refused, a.code == "REVOKED":
		return asked(revoke)
	case a.code == "NOT_FOUND":
		return asked(rotate) || anyMayLose(k.rewinds, creation)
	case a.code == "DISABLED":
		return asked(disable) || asked(rotate)
	case a.code == "USAGE_EXCEEDED":
		// The verify itself is among those that are counted.
		return o.metered && len(k.between(verify, 0, o.done)) > firstCredits
	}
	return o.verb != verify || o.answer.code == "VALID"
}

// between returns the operations with a verb that may have taken effect between two moments.
func (k rewoundKey) between(v verb, from, to time.Duration) (found []operation) {
	for _, o := range k.operations {
		if o.verb == v && o.call < to && (o.answer == nil || o.done > from && k.mayHaveTakenEffect(o)) {
			found = append(found, o)
		}
	}
	return found
}

// mayHaveTakenEffect is true even for a refused write, if it was retried across a restore.
// An earlier attempt may have committed just before the restore, and been lost together with its receipt.
func (k rewoundKey) mayHaveTakenEffect(o operation) bool {
	return !o.answer.refused || slices.ContainsFunc(k.rewinds, func(r rewind) bool { return o.call < r.restoreEnded && o.sent > r.restoreBegan })
}
