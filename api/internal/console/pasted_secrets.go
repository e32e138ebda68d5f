package console

import (
	"net/url"
	"slices"
	"strconv"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// pastedSecrets is what the console knows about the secrets in pasted text.
type pastedSecrets struct {
	Matches []service.SecretMatch
	// Unknown has the secrets that have a Keyledger checksum, and match no key that the caller may read.
	Unknown []domain.GeneratedSecret
	// Unchecked has the secrets that have a Keyledger checksum, and that the search did not reach. It is empty unless Incomplete is set.
	Unchecked []domain.GeneratedSecret
	// Incomplete means that the text was too long to search in full.
	Incomplete bool
}

// isOneMatch reports whether one key's page can tell the user everything.
func (p pastedSecrets) isOneMatch() bool {
	return len(p.Matches) == 1 && len(p.Unknown) == 0 && !p.Incomplete
}

// lookUpPastedSecrets searches the customer keys and the root keys that the caller may read.
func (req *pageRequest) lookUpPastedSecrets(text string) (pastedSecrets, error) {
	found := domain.FindSecrets(text)
	var matches []service.SecretMatch
	for _, pages := range []keyPages{customerKeyPages(req.Service), rootKeyPages(req.Service)} {
		if !req.allowedAnywhere(pages.readAction) {
			continue
		}
		ofThisKind, err := pages.keys.LookupSecrets(req.ctx, req.tableCaller(pages.isRoot), found.Candidates)
		if err != nil {
			return pastedSecrets{}, err
		}
		matches = append(matches, ofThisKind...)
	}

	var known []domain.Secret
	for _, match := range matches {
		known = append(known, found.Candidates[match.Index])
	}
	unknown, unchecked := found.Unmatched(known)
	return pastedSecrets{Matches: distinctSecrets(matches), Unknown: unknown, Unchecked: unchecked, Incomplete: found.Incomplete}, nil
}

// distinctSecrets keeps one match for each secret of a key. Several candidates
// can match the same secret, because Sanctum's hash ignores the text before a "|".
func distinctSecrets(matches []service.SecretMatch) []service.SecretMatch {
	var distinct []service.SecretMatch
	for _, match := range matches {
		isSame := func(other service.SecretMatch) bool { return other.ID == match.ID && other.Rotation == match.Rotation }
		if !slices.ContainsFunc(distinct, isSame) {
			distinct = append(distinct, match)
		}
	}
	return distinct
}

// secretCanWork is false if a secret has stopped for good. A disabled or an expired key can be brought back.
func secretCanWork(match service.SecretMatch) bool {
	return match.Status != domain.StatusRevoked && match.State != service.SecretRetired
}

// stopSecretLink returns the link to the form that stops a leaked secret.
// Its URL is empty if the secret has stopped for good, or if the caller may not change the key.
func (req *pageRequest) stopSecretLink(match service.SecretMatch) link {
	key := match.KeyView
	switch {
	case !secretCanWork(match):
		return link{}
	case keyPagesFor(req.Service, key).checkWritable(req, key) != nil:
		return link{}
	case match.State == service.SecretPrevious:
		query := url.Values{"rotation": {strconv.Itoa(match.Rotation)}, "leaked": {"yes"}}
		return link{Label: "End old secret", URL: urlWithQuery(keyURL(key)+"/end-overlap", query)}
	default:
		return link{Label: "Revoke now", URL: revokeLeakedKeyURL(key)}
	}
}

// redirectToMatch leads to a key's page, which says how the pasted secret relates to the key.
func (req *pageRequest) redirectToMatch(match service.SecretMatch) error {
	return req.redirectWithNotice(keyURL(match.KeyView), matchNotice(match))
}

func matchNotice(match service.SecretMatch) notice {
	switch {
	case match.Status == domain.StatusRevoked:
		return noticeSecretOfRevokedKey
	case match.State == service.SecretRetired:
		return noticeSecretRetired
	case match.State == service.SecretPrevious:
		return noticeSecretPrevious
	default:
		return noticeSecretCurrent
	}
}

// searchByName handles search text in which no key's secret was found. It says so if a secret may have been missed.
func (req *pageRequest) searchByName(listURL string, query url.Values, pasted pastedSecrets) error {
	if pasted.Incomplete {
		if !isSearchable(query.Get("q")) {
			return req.renderPastedSecrets(pasted)
		}
		req.setNotice(noticeSearchIncomplete)
	}
	return req.redirectToSearch(listURL, query)
}

// pastedSecretsPage is the data of pasted_secrets.html.
type pastedSecretsPage struct {
	pastedSecrets
	Rows []pastedSecretRow
}

type pastedSecretRow struct {
	service.SecretMatch
	KeyURL   string
	StopLink link
}

// renderPastedSecrets lists every secret that was found. It is the direct response to a POST, because the list is not stored.
func (req *pageRequest) renderPastedSecrets(pasted pastedSecrets) error {
	page := pastedSecretsPage{pastedSecrets: pasted}
	for _, match := range pasted.Matches {
		page.Rows = append(page.Rows, pastedSecretRow{SecretMatch: match, KeyURL: leakedKeyURL(match), StopLink: req.stopSecretLink(match)})
	}
	return req.render("pasted_secrets", "Secrets in the text", page)
}
