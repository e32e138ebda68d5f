package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// search handles the toolbar of the key list. If the text is a key's id or has a key's secret
// in it, search leads to that key. Otherwise it redirects to the filtered list.
func (p keyPages) search(req *pageRequest) error {
	if err := req.caller.RequireInAnyKeyspace(p.readAction); err != nil {
		return err
	}
	values, err := req.readForm()
	if err != nil {
		return err
	}
	query := keyFilterParams(values)
	text := query.Get("q")
	if text == "" {
		return req.redirectToSearch(p.listURL(), query)
	}
	// The owner came from the previous search, and a new search starts afresh.
	query.Del("owner_id")

	key, err := p.keyWithID(req, text)
	if err != nil {
		return err
	}
	if key.Exists() {
		return req.redirect(keyURL(key))
	}

	pasted, err := req.lookUpPastedSecrets(text)
	switch {
	case err != nil:
		return err
	case len(pasted.Matches) == 0:
		return req.searchByName(p.listURL(), query, pasted)
	case pasted.isOneMatch():
		return req.redirectToMatch(pasted.Matches[0])
	default:
		return req.renderPastedSecrets(pasted)
	}
}

// keyWithID returns the zero KeyView if the text is not the id of a key that the caller may read.
func (p keyPages) keyWithID(req *pageRequest, text string) (service.KeyView, error) {
	if !domain.ID(text).Valid() {
		return service.KeyView{}, nil
	}
	key, err := p.keys.Get(req.ctx, req.caller, domain.ID(text))
	if hasErrorCode(err, domain.NotFound) || hasErrorCode(err, domain.PermissionDenied) {
		return service.KeyView{}, nil
	}
	return key, err
}

// matchingOwnerURL tries the search text as an owner's id. If that owner has keys that
// pass the other filters, it returns the URL that lists them. Otherwise it returns "".
func (p keyPages) matchingOwnerURL(req *pageRequest, filter service.KeyFilter) (string, error) {
	searchText := filter.NameContains
	if p.isRoot || searchText == "" || filter.Owners != nil {
		return "", nil
	}

	filter.NameContains = ""
	filter.Owners = []string{searchText}
	ownerKeys, err := p.keys.List(req.ctx, req.caller, filter, service.PageRequest{Limit: 1})
	if err != nil {
		return "", err
	}
	if len(ownerKeys.Items) == 0 {
		return "", nil
	}

	query := keyFilterParams(req.params)
	query.Del("q")
	query.Set("owner_id", searchText)
	return req.urlWithInput(p.listURL(), query), nil
}
