package console

import (
	"bytes"
	"net/url"
	"strings"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/domain"
)

const (
	// maxFormFields and maxFormLines bound what a form's text is split into. The longest valid meta has fewer lines.
	maxFormFields = 10_000
	maxFormLines  = 100_000

	// formEchoFactor is how many times a form's size is reserved for showing the form again after an
	// error. HTML escapes a character in up to five bytes.
	formEchoFactor = 5
)

// readForm returns the form that a signed-in user has submitted. Call it once, after checking that
// the user may use the page, so that a request that cannot succeed costs little.
func (req *pageRequest) readForm() (url.Values, error) {
	req.bodyMemory = req.NewBodyMemory(req.caller.Org)
	body, err := rest.ReadBody(req.r, rest.DefaultMaxBodyBytes, &req.bodyMemory)
	if err != nil {
		return nil, err
	}
	if len(body) > rest.SmallBodyBytes {
		if err := req.bodyMemory.Add(formEchoFactor * len(body)); err != nil {
			return nil, err
		}
	}

	// A client can delay the body until after its root key has been revoked or
	// its session has been signed out, so check both again.
	if err := req.site.recheckSession(req); err != nil {
		return nil, err
	}

	if len(body) > rest.SmallBodyBytes {
		release, err := req.Service.CPUSlots.Acquire(req.r.Context(), req.caller.Org)
		if err != nil {
			return nil, err
		}
		defer release()
	}
	return parseForm(body)
}

// readAnonymousForm returns the form of a user who has not signed in.
func (req *pageRequest) readAnonymousForm() (url.Values, error) {
	body, err := rest.ReadSmallBody(req.r)
	if err != nil {
		return nil, err
	}
	return parseForm(body)
}

func parseForm(body []byte) (url.Values, error) {
	if bytes.Count(body, []byte("&")) >= maxFormFields {
		return nil, domain.Errorf(domain.InvalidRequest, "", "the form must have at most %d fields", maxFormFields)
	}
	form, err := url.ParseQuery(string(body))
	if err != nil {
		return nil, domain.Errorf(domain.InvalidRequest, "", "the body is not a URL-encoded form")
	}

	lines := 0
	for _, values := range form {
		for _, value := range values {
			lines += strings.Count(value, "\n")
		}
	}
	if lines > maxFormLines {
		return nil, domain.Errorf(domain.InvalidRequest, "", "the form must have at most %d lines, got %d", maxFormLines, lines)
	}
	return form, nil
}
