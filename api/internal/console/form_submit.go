package console

import (
	"cmp"
	"crypto/rand"
	"strconv"
	"strings"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

var errIncompleteForm = domain.Errorf(domain.InvalidRequest, "", "the form did not arrive whole: check it and send it again")

// serveForm shows the form on GET, and calls onSubmit on POST.
//
// onSubmit either writes the response or returns an error. After an error, the
// user sees the form again, with the submitted values and the error's message.
func (req *pageRequest) serveForm(f *form, onSubmit func(*formInput) error) error {
	f.IdempotencyKey = rand.Text()
	for _, field := range f.allFields() {
		field.OriginalDigest = field.digest(field.Values)
	}
	if !req.isPost() {
		return req.render("form", f.Title, f)
	}

	values, err := req.readForm()
	if err != nil {
		return err
	}
	input := &formInput{form: f, values: values}
	if err := req.setWriteConditions(input); err != nil {
		return req.renderFailedForm(f, input, err)
	}
	if err := onSubmit(input); err != nil {
		return req.renderFailedForm(f, input, err)
	}
	return nil
}

// setWriteConditions copies the form's hidden inputs to req.caller. They do the
// job of the API's If-Match and Idempotency-Key headers, and of its expected_count.
func (req *pageRequest) setWriteConditions(input *formInput) error {
	version, hasVersion := input.version()
	if input.idempotencyKey() == "" || (input.form.isEdit() && !hasVersion) {
		return errIncompleteForm
	}
	if input.form.ExpectedRevocations.Set {
		shownCount, err := strconv.ParseInt(input.text("revokes"), 10, 64)
		if err != nil {
			return errIncompleteForm
		}
		req.caller.ExpectedRevocations = domain.Some(shownCount)
	}
	if input.form.isEdit() {
		req.caller.IfMatch = []int64{version}
	}

	// The service compares these bytes to tell a retry from a different request with the same key.
	request := req.r.URL.Path + "\n" + input.values.Encode()
	return req.caller.SetIdempotencyKey(input.idempotencyKey(), []byte(request))
}

// renderFailedForm shows the form again after its submission has failed with submitErr.
func (req *pageRequest) renderFailedForm(f *form, input *formInput, submitErr error) error {
	problem := req.problemFor(submitErr)
	balanceConflict := problem.Param == ifRemainingParam
	versionConflict := problem.Code == domain.PreconditionFailed && !balanceConflict

	f.restoreUserChanges(input, versionConflict)
	if f.isEdit() && !versionConflict {
		f.keepSubmittedVersion(input)
	}
	// The user has not been told of any spend yet, so the next submission must not replace it.
	if shown := input.shownBalance(); shown != nil && !balanceConflict {
		f.ShownBalance = shown
	}
	// The write may have committed despite an outage. A retry with the same key returns that write's result.
	if problem.Code == domain.Unavailable {
		f.IdempotencyKey = cmp.Or(domain.MaskSecrets(input.idempotencyKey()), f.IdempotencyKey)
	}
	f.showProblem(problem)

	return req.renderWithStatus(problem.Status, "form", f.Title, f)
}

// restoreUserChanges puts the submitted values back into the fields that the user
// changed, except for secrets. The other fields keep the subject's current values.
func (f *form) restoreUserChanges(input *formInput, versionConflict bool) {
	for _, field := range f.allFields() {
		if !input.changed(field.Name) || field.HoldsSecret {
			continue
		}
		changedBySomeoneElse := input.originalDigest(field.Name) != field.OriginalDigest
		if versionConflict && changedBySomeoneElse {
			field.Error = "This has changed too, and saving will replace that change."
		}
		field.Values = rest.Map(input.values[field.Name], domain.MaskSecrets)
	}
}

// keepSubmittedVersion makes the form carry the version and digests that it was
// submitted with. The subject may have a newer version that the user has not been
// told about, and the next submission must not count as an edit of that version.
func (f *form) keepSubmittedVersion(input *formInput) {
	version, ok := input.version()
	if !ok {
		return
	}
	f.Version = version
	for _, field := range f.allFields() {
		if input.changed(field.Name) {
			field.OriginalDigest = input.originalDigest(field.Name)
		}
	}
}

// idempotencyKeyParam is the Param of the service's errors about an idempotency key.
const idempotencyKeyParam = "Idempotency-Key"

// ifRemainingParam is the Param of the service's error about a balance that has changed.
const ifRemainingParam = "if_remaining"

// showProblem puts the error message next to the field at fault, or above the form if no field is at fault.
func (f *form) showProblem(problem rest.Problem) {
	// A Param such as "rate_limits[0].limit" belongs to the field "rate_limits".
	fieldName, _, _ := strings.Cut(problem.Param, "[")
	fieldAtFault := f.fieldNamed(fieldName)

	switch {
	case problem.Param == ifRemainingParam && f.balanceChangedError != "":
		f.Error = f.balanceChangedError
	case problem.Code == domain.PreconditionFailed:
		f.Error = "Someone else changed this while you were editing, so nothing was saved. " +
			"The form now has their version with your changes on top: check it and save again."
	case problem.Param == idempotencyKeyParam:
		f.Error = "This form was sent and carried out before, with other values. Send it again if you want these as well."
	case problem.Param == service.ExpectedCountParam:
		f.Error = "The number of keys that this revokes has changed, so nothing was done. Check the new number and confirm again."
	case fieldAtFault == nil:
		f.Error = asSentence(messageWithLabel(problem, identifierToWords(problem.Param)))
	default:
		fieldAtFault.Error = asSentence(messageWithLabel(problem, fieldAtFault.Label))
	}
}

// messageWithLabel replaces the API's field name at the start of an error message
// with the label that the user sees. For example, "expires_at must be…" becomes
// "Expiry must be…", and "rate_limits[0].limit must be…" becomes "limit must be…".
func messageWithLabel(problem rest.Problem, label string) string {
	message := apiNamesInMessages.Replace(problem.Message)
	remainder, startsWithParam := strings.CutPrefix(message, problem.Param+" ")
	if !startsWithParam || label == "" {
		return message
	}
	_, column, _ := strings.Cut(problem.Param, "].")
	return cmp.Or(identifierToWords(column), label) + " " + remainder
}

// apiNamesInMessages rewords the service's messages that name a field of the API after their start.
var apiNamesInMessages = strings.NewReplacer(
	"the owner's keyspace_ids", "the owner's keyspaces",
	", or null for no limit", " seconds, or empty for no limit",
	"has allowed_ips", "has allowed addresses",
	"with include_private", "with private parts",
	"which include_private needs", "which private parts need",
)
