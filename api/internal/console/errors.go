package console

import (
	"net/http"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/domain"
)

// errorPage is the data of error.html.
type errorPage struct {
	Title   string
	Message string
}

// renderError responds with an error page, or with plain text if that page cannot be rendered.
func (req *pageRequest) renderError(err error) {
	problem := req.problemFor(err)
	page := errorPage{Title: errorPageTitle(problem.Code), Message: asSentence(problem.Message)}
	if err := req.renderWithStatus(problem.Status, "error", page.Title, page); err != nil {
		http.Error(req.w, page.Message, problem.Status)
	}
}

func errorPageTitle(code domain.ErrorCode) string {
	switch code {
	case domain.PermissionDenied:
		return "Not allowed"
	case domain.NotFound:
		return "Not found"
	case domain.TooManyRequests:
		return "Too many requests"
	case domain.Unavailable:
		return "Unavailable"
	default:
		return "That cannot be done"
	}
}

// problemFor converts an error to the status and message that the user sees.
func (req *pageRequest) problemFor(err error) rest.Problem {
	problem := req.ProblemFor(req.w, req.r, err)
	problem.Message = req.site.errorMessage(problem, err)
	return problem
}

// consoleErrorMessage replaces the API's message for an internal error. That message
// mentions the Idempotency-Key header, which a console user does not send.
func consoleErrorMessage(problem rest.Problem, err error) string {
	if isClientError(err) {
		return problem.Message
	}
	return "the request could not be finished. It is safe to try again; the node's log has the cause under " + problem.RequestID
}

// isClientError reports whether err is a *domain.Error. It is false for nil and for an internal error.
func isClientError(err error) bool {
	return domain.AsError(err) != nil
}

// hasErrorCode reports whether err is a client error with the given code.
func hasErrorCode(err error, code domain.ErrorCode) bool {
	clientErr := domain.AsError(err)
	return clientErr != nil && clientErr.Code == code
}
