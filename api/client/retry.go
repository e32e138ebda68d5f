package client

import (
	"context"
	"crypto/tls"
	"errors"
	"math/rand/v2"
	"net/http"
	"time"
)

const (
	initialBackoff = 100 * time.Millisecond
	maxBackoff     = 5 * time.Second
	// maxBackoffDoublings keeps the backoff from overflowing after many retries.
	maxBackoffDoublings = 10
	// maxRetryDelay is the longest that a call waits to retry. If Retry-After asks for more, the call fails at once.
	maxRetryDelay = time.Minute
)

// withRetries calls attempt until it succeeds or a retry is not possible. It returns the error of the last attempt.
func (c *Client) withRetries(ctx context.Context, attempt func() error) error {
	for retries := 0; ; retries++ {
		err := attempt()
		if err == nil {
			return nil
		}
		if retries >= c.maxRetries || !isRetryable(err) {
			return err
		}

		delay := retryDelay(retries, err)
		if delay > maxRetryDelay {
			return err
		}
		if deadline, ok := ctx.Deadline(); ok && time.Until(deadline) < delay {
			return err
		}
		if !sleep(ctx, delay) {
			return errors.Join(ctx.Err(), err)
		}
	}
}

// isRetryable reports whether a request that failed with err might succeed if it is sent again.
func isRetryable(err error) bool {
	if apiErr, ok := errors.AsType[*Error](err); ok {
		return apiErr.Code == ErrUnavailable || apiErr.Code == ErrRateLimited || apiErr.Status == http.StatusTooManyRequests
	}
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return false
	}
	return errors.Is(err, ErrNoAnswer) && !errors.Is(err, context.Canceled)
}

// retryDelay returns how long to wait before the next attempt: an exponential
// backoff, plus the time that the service asked for in Retry-After.
func retryDelay(previousRetries int, err error) time.Duration {
	backoff := min(initialBackoff<<min(previousRetries, maxBackoffDoublings), maxBackoff)
	// Jitter keeps clients that failed together from retrying together.
	delay := backoff/2 + rand.N(backoff/2)

	if apiErr, ok := errors.AsType[*Error](err); ok {
		delay += apiErr.RetryAfter
	}
	return delay
}

// sleep waits for the duration. It returns false if the context ends first.
func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-ctx.Done():
		return false
	}
}
