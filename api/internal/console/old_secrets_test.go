package console_test

import (
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
)

const exactTimeLayout = "2 Jan 2006, 15:04:05 UTC"

// overlapEndsOf returns the overlap_until of each of a key's rotations, as a page writes it.
func overlapEndsOf(api *apitest.Client, key apitest.Key) (ends []string) {
	for _, event := range api.All("/v1/events?type=key.rotated&key_id=" + key.ID) {
		ends = append(ends, event.Get("data.overlap_until").Time().Format(exactTimeLayout))
	}
	return ends
}

func TestTheEndOfAnOldSecret(t *testing.T) {
	forAWeek := inputs{"overlap_seconds": "604800"}
	runOnOneNode(t, map[string]func(*testing.T, *apitest.Client, *person){
		"moves forward with a second rotation": func(_ *testing.T, api *apitest.Client, p *person) {
			key := api.CreateKey()
			p.open(keyPage(key) + "/rotate").send(forAWeek)
			rotated := p.open(keyPage(key) + "/rotate").wantText("earlier secret").send(inputs{"overlap_seconds": "3600"})

			until := "works until " + overlapEndsOf(api, key)[1]
			rotated.wantText("The old secret "+until, "An earlier secret "+until)
			shown := "W" + until[1:] + ". End it now Not used since the rotation"
			rotated.follow("Done").wantElements(".old-secret dd", shown, shown).wantElements("td.wide bdi", "Old secret "+until, "Old secret "+until, "")
			p.open("/console/events?type=key.rotated").wantElements("td.wide small", "Old secret "+until, "Old secret "+until)

			p.open(keyPage(key) + "/rotate").send().wantText("no longer works").follow("Done").wantText("Old secret ended on").wantElements(".old-secret")
		},
		"is the key's expiry if that comes first": func(_ *testing.T, api *apitest.Client, p *person) {
			expiry := time.Now().UTC().Add(time.Hour).Truncate(time.Second)
			key := api.CreateKey(J{"expires_at": expiry})
			until := "works until " + expiry.Format(exactTimeLayout)
			p.open(keyPage(key) + "/rotate").send(forAWeek).wantText(until + ", when the key expires").follow("Done").wantText("Old secret " + until)
		},
		"is the key's revocation if that comes first": func(_ *testing.T, api *apitest.Client, p *person) {
			key := api.CreateKey()
			p.open(keyPage(key) + "/rotate").send(forAWeek)
			revokedAt := api.Revoke(key).Get("revoked_at").Time().Format(exactTimeLayout)
			p.open(keyPage(key)).wantText("Old secret ended on " + revokedAt).wantElements(".old-secret")
		},
		"is not promised for a key that does not work": func(_ *testing.T, api *apitest.Client, p *person) {
			disabled := api.CreateKey(J{"enabled": false})
			p.open(keyPage(disabled)+"/rotate").send(forAWeek).wantText("old secret does not work while the key is disabled", "new secret does not work").
				follow("Done").wantText("Old secret does not work while the key is disabled")

			expired := api.Import(J{"hash": apitest.Hash("expired"), "expires_at": inDays(-1)})[0]
			p.open("/console/keys/" + expired + "/rotate").send(forAWeek).wantText("does not work, because the key has expired")
			until := overlapEndsOf(api, apitest.Key{ID: expired})[0]
			p.open("/console/keys/" + expired).wantText("Old secret does not work while the key is expired, and ends on " + until)
			api.Do("PATCH", "/v1/keys/"+expired, J{"expires_at": nil}).OK()
			api.WantCode("expired", "VALID")
			p.open("/console/keys/" + expired).wantText("Old secret works until " + until)
		},
	})
}
