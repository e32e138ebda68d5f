package main

import (
	"context"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/domain"
)

// This file ends the live secrets that keys scan --revoke finds.

// isOwnKey reports whether a secret belongs to the root key that the scan uses.
func (c *secretChecker) isOwnKey(ctx context.Context, check secretCheck) bool {
	if check.Kind != domain.KindRootKey {
		return false
	}
	if c.ownKeyID == nil {
		c.ownKeyID = new(c.lookUpOwnKeyID(ctx))
	}
	return check.KeyID == *c.ownKeyID
}

// lookUpOwnKeyID returns "" if the lookup fails. The revocation that follows then fails too, and that failure is reported.
func (c *secretChecker) lookUpOwnKeyID(ctx context.Context) string {
	var result client.LookupResult
	err := c.request(func() (err error) {
		result, err = c.options.client.RootKeys.LookupMany(ctx, []string{c.options.rootKeyInUse})
		return err
	})
	if err != nil || len(result.Matches) == 0 {
		return ""
	}
	return result.Matches[0].KeyID
}

// end stops a live secret. For a previous secret it ends only the overlap, because the key's current secret has not leaked.
func (c *secretChecker) end(ctx context.Context, check *secretCheck) {
	keys, actor := c.keysOf(check.Kind), client.Actor(c.options.actor)
	action := "revoked"
	err := c.request(func() (err error) {
		if check.Rotation == 0 {
			_, err = keys.Revoke(ctx, check.KeyID, c.options.reason, actor)
			return err
		}
		action = "overlap_ended"
		_, err = keys.EndOverlap(ctx, check.KeyID, check.Rotation, actor)
		return err
	})
	if err != nil {
		check.Error = "it could not be ended: " + domain.MaskSecrets(err.Error())
		return
	}
	check.Action = action
}

// endPostponed ends the secrets of the scan's own root key, the current one last, and returns their rows.
func (c *secretChecker) endPostponed(ctx context.Context) []scanRow {
	rows := c.postponed
	ended := map[int]secretCheck{} // One secret can have been read in several ways.
	for _, wantCurrent := range []bool{false, true} {
		for i := range rows {
			check := &rows[i].secretCheck
			if (check.Rotation == 0) != wantCurrent {
				continue
			}
			if _, isEnded := ended[check.Rotation]; !isEnded {
				c.end(ctx, check)
				ended[check.Rotation] = *check
			}
			*check = ended[check.Rotation]
		}
	}
	return rows
}
