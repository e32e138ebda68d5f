package webhooks

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/keyledger/keyledger/domain"
)

// Only the status of a response matters. The body is read, within these limits,
// so that the connection can be reused.
const (
	maxResponseBytes = 32 << 10
	maxBodyWait      = 250 * time.Millisecond
)

// newTransport returns a transport that uses no proxy. The Sender calls the
// transport without an http.Client, so redirects are not followed.
func newTransport(options Options) *http.Transport {
	dialer := &net.Dialer{Timeout: options.Timeout}
	if !options.AllowPrivate {
		dialer.Control = refusePrivateAddress
	}
	return &http.Transport{
		DialContext:            dialer.DialContext,
		TLSHandshakeTimeout:    options.Timeout,
		DisableCompression:     true,
		MaxResponseHeaderBytes: maxResponseBytes,
		MaxIdleConns:           256,
		MaxIdleConnsPerHost:    8,
		IdleConnTimeout:        30 * time.Second,
	}
}

// post makes one attempt to send an event. It returns nil if the endpoint accepted the event.
func (s *Sender) post(ctx context.Context, webhook domain.Webhook, event outgoingEvent) *failure {
	ctx, cancel := context.WithTimeout(ctx, s.options.Timeout)
	defer cancel()

	request, failed := s.newSignedRequest(ctx, webhook, event)
	if failed != nil {
		return failed
	}
	response, err := s.transport.RoundTrip(request)
	if err != nil {
		return &failure{cause: describeTransportError(err, s.options.Timeout)}
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		return failureFromResponse(response, time.Now())
	}

	bodyTimer := time.AfterFunc(maxBodyWait, cancel)
	defer bodyTimer.Stop()
	_, _ = io.CopyN(io.Discard, response.Body, maxResponseBytes)
	return nil
}

func (s *Sender) newSignedRequest(ctx context.Context, webhook domain.Webhook, event outgoingEvent) (*http.Request, *failure) {
	now := time.Now()
	body := encodeBody(webhook, event)
	signature, err := s.sign(webhook, event.ID, now, body)
	if err != nil {
		return nil, &failure{
			cause: "the signing secret cannot be opened with this node's --encryption-keys: add the old key, or rotate the webhook",
		}
	}

	request, err := http.NewRequestWithContext(ctx, http.MethodPost, webhook.URL, bytes.NewReader(body))
	if err != nil {
		return nil, &failure{cause: "the URL cannot be read"}
	}
	request.Header.Set("Content-Type", webhook.MediaType())
	request.Header.Set("User-Agent", "Keyledger")
	request.Header.Set(standardwebhooks.HeaderWebhookID, string(event.ID))
	request.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	request.Header.Set(standardwebhooks.HeaderWebhookSignature, signature)
	// A header with a nil value is not sent. This header lets net/http retry on a new
	// connection when the endpoint closes an idle connection just as it is reused.
	request.Header["Idempotency-Key"] = nil
	return request, nil
}

// sign returns the value of the signature header, which has one signature for each of the webhook's active secrets.
func (s *Sender) sign(webhook domain.Webhook, eventID domain.ID, now time.Time, body []byte) (string, error) {
	secrets, err := s.service.SigningSecrets(webhook, domain.TimeOf(now))
	if err != nil {
		return "", err
	}

	signatures := make([]string, len(secrets))
	for i, secret := range secrets {
		signer, err := standardwebhooks.NewWebhook(string(secret))
		if err != nil {
			return "", fmt.Errorf("parse the signing secret: %w", err)
		}
		signatures[i], err = signer.Sign(string(eventID), now, body)
		if err != nil {
			return "", fmt.Errorf("sign the event: %w", err)
		}
	}
	return strings.Join(signatures, " "), nil
}
