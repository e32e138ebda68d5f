package client

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
)

const spendIDHeader = "Keyledger-Spend-Id"

// verifyCall makes the attempts of one verify, so that a retry does not spend credits again.
//
// Every attempt has the same random id in a header. A node whose log has format 1 ignores
// that header, so the header alone does not make a retry safe. Once an attempt may have spent
// credits, later attempts therefore also have the id in the body. A node either honors a
// spend id in the body, or refuses the request without spending anything. The first attempt
// leaves the id out of the body, because such a node would refuse every verify, and because
// an id in the body costs a commit even for a key without credits.
//
// This has two limits. If a node of format 1 charged the first attempt, and the format rises before
// the retry, the retry is charged too. And a retry is judged anew, so it can come back RATE_LIMITED
// or REVOKED while the first attempt's charge stands. A caller who needs to refund such a charge
// chooses its own SpendID, and settles it at 0.
type verifyCall struct {
	keys collection[Key]
	body verifyBody
	// retryID is empty if the caller has chosen a spend id, which every attempt then has in its body.
	retryID string
	// uncertainErr is the error of the first attempt that may have spent credits.
	uncertainErr error
}

type verifyBody struct {
	Key string `json:"key"`
	Needs
	Cache *cacheRequest `json:"cache,omitzero"`
}

func newVerifyCall(keys collection[Key], body verifyBody) *verifyCall {
	verify := &verifyCall{keys: keys, body: body}
	if body.SpendID == "" {
		verify.retryID = rand.Text()
	}
	return verify
}

func (v *verifyCall) run(ctx context.Context) (verifyAnswer, error) {
	var answer verifyAnswer
	err := v.keys.client.withRetries(ctx, func() error { return v.attempt(ctx, &answer) })
	switch {
	case err == nil || v.uncertainErr == nil || mayHaveSpent(err):
		return answer, err
	case v.retryID != "" && refusesSpendID(err):
		return verifyAnswer{}, v.uncertainErr
	default:
		// The last error alone would tell the caller that nothing was spent.
		return verifyAnswer{}, fmt.Errorf("%w; then a retry failed: %w", v.uncertainErr, err)
	}
}

func (v *verifyCall) attempt(ctx context.Context, answer *verifyAnswer) error {
	body := v.body
	if v.uncertainErr != nil && body.SpendID == "" {
		body.SpendID = v.retryID
	}
	request, err := v.keys.client.newHTTPRequest(ctx, apiRequest{
		kind:    kindSpend,
		method:  http.MethodPost,
		path:    v.keys.path + "/verify",
		body:    body,
		options: []CallOption{{header: spendIDHeader, value: v.retryID}},
	})
	if err != nil {
		return err
	}

	err = v.keys.client.sendAndDecode(ctx, request, answer)
	if v.uncertainErr == nil && mayHaveSpent(err) {
		v.uncertainErr = err
	}
	return err
}

// mayHaveSpent reports whether err is a temporary failure that can follow the spending of credits, as a lost response or a 503 can.
func mayHaveSpent(err error) bool {
	// The request was never sent.
	if networkErr, ok := errors.AsType[*net.OpError](err); ok && networkErr.Op == "dial" {
		return false
	}
	// The service checks the root key's own rate limit before it spends anything.
	return isRetryable(err) && !errors.Is(err, ErrRateLimited)
}

// refusesSpendID reports whether a node has refused a verify because it cannot honor a spend id.
// A node of an older release does not know the field. A newer node answers 409 while its log has format 1.
func refusesSpendID(err error) bool {
	apiErr, ok := errors.AsType[*Error](err)
	if !ok {
		return false
	}
	return apiErr.Code == ErrConflict || (apiErr.Code == ErrInvalidRequest && apiErr.Param == "spend_id")
}
