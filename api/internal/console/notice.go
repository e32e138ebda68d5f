package console

import "time"

// notice identifies a message that the next page shows once, such as "Saved.".
// The cookie carries only the identifier, so a forged cookie cannot put its own
// text on a page.
type notice string

const (
	noticeSaved          notice = "saved"
	noticeUnchanged      notice = "unchanged"
	noticeCreated        notice = "created"
	noticeDeleted        notice = "deleted"
	noticeAlreadyDeleted notice = "deleted_already"
	noticeEnabled        notice = "enabled"
	noticeDisabled       notice = "disabled"

	noticeRevoked         notice = "revoked"
	noticeAlreadyRevoked  notice = "revoked_already"
	noticeNothingToRevoke notice = "nothing_to_revoke"
	noticePortalRevoked   notice = "portal_revoked"
	noticeOverlapEnded    notice = "overlap_ended"
	noticeOverlapOver     notice = "overlap_over"

	noticeSecretCurrent      notice = "secret_current"
	noticeSecretPrevious     notice = "secret_previous"
	noticeSecretRetired      notice = "secret_retired"
	noticeSecretOfRevokedKey notice = "secret_revoked"

	noticeOwnerDeleted  notice = "owner_deleted"
	noticeOwnerIsBack   notice = "owner_is_back"
	noticeErased        notice = "erased"
	noticeAlreadyErased notice = "erased_already"

	noticeUnlimitedCredits notice = "unlimited_credits"
	noticeNoOwnCredits     notice = "no_own_credits"

	noticeReplayStarted notice = "replay_started"
	noticeReplayWaiting notice = "replay_waiting"

	noticeSearchDropped    notice = "search_dropped"
	noticeSearchIncomplete notice = "search_incomplete"
	noticeSearchExpired    notice = "search_expired"
	noticeSignedOut        notice = "signed_out"
	noticeSessionEnded     notice = "session_ended"
)

var noticeMessages = map[notice]string{
	noticeSaved:          "Saved.",
	noticeUnchanged:      "Nothing was different, so there was nothing to save.",
	noticeCreated:        "Created.",
	noticeDeleted:        "Deleted.",
	noticeAlreadyDeleted: "Deleted already. Nothing more was changed.",
	noticeEnabled:        "Enabled.",
	noticeDisabled:       "Disabled.",

	noticeRevoked:         "Revoked, on every node.",
	noticeAlreadyRevoked:  "This key was revoked already, so no new reason was recorded. The history keeps the first revocation.",
	noticeNothingToRevoke: "The owner had no key left to revoke, so nothing was changed and no reason was recorded.",
	noticePortalRevoked:   "The key is revoked, and no longer works.",
	noticeOverlapEnded:    "The old secret has ended, on every node. The key keeps its current secret.",
	noticeOverlapOver:     "That old secret has ended already. Nothing more was changed.",

	noticeSecretCurrent:  "The text has this key's current secret.",
	noticeSecretPrevious: "The text has an old secret of this key. A rotation has replaced it, but its overlap has not ended.",
	noticeSecretRetired: "The secret once belonged to this key, but it was rotated away and no longer works. " +
		"There is nothing to revoke.",
	noticeSecretOfRevokedKey: "The secret belongs to this key, which is revoked already.",

	noticeOwnerDeleted:  "Deleted, and its keys are revoked. Its id stays in the history. To erase it, find the owner by that id.",
	noticeOwnerIsBack:   "This owner exists again, so nothing was erased. You can delete and erase it here.",
	noticeErased:        "Deleted and erased. If the owner had very many keys, their erasure finishes in the background.",
	noticeAlreadyErased: "Deleted and erased already. Nothing more was changed.",

	noticeUnlimitedCredits: "This owner has no balance to change. Give it own credits, or a plan that has credits.",
	noticeNoOwnCredits:     "This owner has no credits of its own. Nothing more was changed.",

	noticeReplayStarted: "Replay started. Delivery goes on after the position that you chose.",
	noticeReplayWaiting: "The replay is set, but the webhook is disabled. Delivery starts when you enable it.",

	noticeSearchDropped: "Nothing was found. Names were not searched, because the text is longer than a name or is not plain text.",
	noticeSearchIncomplete: "Names were searched, but the text has too many parts to look each one up as a secret. " +
		"To find a secret, paste a shorter part.",
	noticeSearchExpired: "That link has a search from another session, which cannot be read in this one. Search again.",
	noticeSignedOut:     "You are signed out.",
	noticeSessionEnded:  "Your session has ended. Sign in again to go on.",
}

// savedNotice returns the notice for an edit form after which the subject has this version.
func (in *formInput) savedNotice(newVersion int64) notice {
	if shownVersion, _ := in.version(); shownVersion == newVersion {
		return noticeUnchanged
	}
	return noticeSaved
}

// setNotice makes the next page show the notice.
func (req *pageRequest) setNotice(n notice) {
	req.setCookie(req.site.noticeCookie, string(n), time.Minute)
}

// redirectWithNotice sends the browser to a page that shows the notice. Most successful forms end this way.
func (req *pageRequest) redirectWithNotice(target string, n notice) error {
	req.setNotice(n)
	return req.redirect(target)
}

// takeNotice returns the message of the pending notice, or "" if there is none.
// It deletes the cookie, so that the message appears only once.
func (req *pageRequest) takeNotice() string {
	pending := notice(req.cookie(req.site.noticeCookie))
	if pending == "" {
		return ""
	}
	req.deleteCookie(req.site.noticeCookie)
	return noticeMessages[pending]
}
