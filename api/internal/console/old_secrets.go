package console

import (
	"net/url"
	"slices"
	"strconv"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// oldSecret is a secret whose overlap has not ended, on the page of its key.
type oldSecret struct {
	Description string
	LastUsedAt  domain.Time
	EndURL      string
}

func oldSecretsOf(key service.KeyView) []oldSecret {
	var secrets []oldSecret
	for _, overlap := range slices.Backward(key.Overlaps) {
		secrets = append(secrets, oldSecret{
			Description: capitalize(describeOldSecret(key, overlap.Until)),
			LastUsedAt:  overlap.LastUsedAt,
			EndURL:      urlWithQuery(keyURL(key)+"/end-overlap", url.Values{"rotation": {strconv.Itoa(overlap.Rotation)}}),
		})
	}
	return secrets
}

// describeOldSecret says how long a secret in its overlap really works. It continues a sentence such as "The old secret …".
func describeOldSecret(key service.KeyView, overlapUntil domain.Time) string {
	end := key.SecretEnd(overlapUntil)
	switch {
	case key.ExpiresAt.Reached(now()):
		return "does not work, because the key has expired"
	case key.Disabled:
		return "does not work while the key is disabled, and ends on " + formatExactTime(end)
	case end == overlapUntil:
		return "works until " + formatExactTime(end)
	case end == key.ExpiresAt:
		return "works until " + formatExactTime(end) + ", when the key expires"
	default:
		return "works until " + formatExactTime(end) + ", when the key is revoked"
	}
}

// rotationNote says what has become of the old secrets of a key that has just been rotated.
func rotationNote(key service.KeyView) string {
	note := "The old secret no longer works."
	for i, overlap := range slices.Backward(key.Overlaps) {
		if isNewest := i == len(key.Overlaps)-1; isNewest {
			note = "The old secret " + describeOldSecret(key, overlap.Until) + "."
		} else {
			note += " An earlier secret " + describeOldSecret(key, overlap.Until) + "."
		}
	}
	if key.Status != domain.StatusActive {
		note += " The new secret does not work while the key is " + string(key.Status) + "."
	}
	return note
}

// rotationDetail says when the secret that a rotation replaced really ends, which later events may have changed.
func (req *pageRequest) rotationDetail(event service.Event, rotated *domain.KeyRotated) string {
	if rotated.OverlapUntil == 0 {
		return ""
	}
	ends, cached := req.secretEndsCache[event.Subject]
	if !cached {
		// An error only means that the page cannot give the exact end.
		ends, _ = req.Service.OldSecretEnds(req.ctx, req.caller, event.Subject)
		req.secretEndsCache[event.Subject] = ends
	}

	end, known := ends.ByPosition[event.Position]
	endWithoutExpiry := ends.WithoutExpiry[event.Position]
	switch {
	case !known:
		return "Old secret ends by " + formatExactTime(rotated.OverlapUntil) + " at the latest"
	case end.Reached(now()) && !endWithoutExpiry.Reached(now()):
		return "Old secret does not work while the key is expired, and ends on " + formatExactTime(endWithoutExpiry)
	case end.Reached(now()):
		return "Old secret ended on " + formatExactTime(end)
	case ends.KeyIsDisabled:
		return "Old secret does not work while the key is disabled, and ends on " + formatExactTime(end)
	default:
		return "Old secret works until " + formatExactTime(end)
	}
}

// endOverlap stops the one old secret that the query string names.
func (p keyPages) endOverlap(req *pageRequest, key service.KeyView) error {
	rotation, err := strconv.Atoi(req.query("rotation"))
	if err != nil {
		return domain.Errorf(domain.InvalidRequest, "", "this link does not say which old secret to end: start from the key's page")
	}
	index := slices.IndexFunc(key.Overlaps, func(overlap domain.Overlap) bool { return overlap.Rotation == rotation })
	if index < 0 {
		return req.redirectWithNotice(keyURL(key), noticeOverlapOver)
	}

	description := describeOldSecret(key, key.Overlaps[index].Until)
	f := &form{
		Title:       "End an old secret of " + keyName(key) + "?",
		Intro:       "This old secret " + description + ".",
		Key:         &key,
		SubmitLabel: "End only the old secret",
		CancelURL:   keyURL(key),
		Destructive: true,
	}
	// The links for a leaked secret set this parameter.
	if req.query("leaked") != "" {
		f.Intro = "The pasted secret is an old secret of this " + p.noun + ", which a rotation has replaced. It " + description + "."
		f.Alternative = link{Label: "Revoke the whole key", URL: revokeLeakedKeyURL(key)}
	}
	f.Intro += " Ending it stops it at once, on every node, and cannot be undone. The key keeps its current secret."
	if key.ID == req.caller.Actor.RootKey {
		f.Warning = "You are signed in with this root key. Your session ends if you signed in with this old secret."
	}

	return req.serveForm(f, func(*formInput) error {
		if _, err := p.keys.EndOverlap(req.ctx, req.caller, key.ID, domain.Some(rotation)); err != nil {
			return err
		}
		return req.redirectWithNotice(keyURL(key), noticeOverlapEnded)
	})
}
