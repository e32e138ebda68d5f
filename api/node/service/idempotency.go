package service

import (
	"bytes"
	"context"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"

	"github.com/go-json-experiment/json"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// writeResult lists every type that a write returns. A receipt stores the result
// as JSON, and a node of another release may read it. So each struct here names
// its fields with json tags that never change, and has a line in receipt_test.go.
type writeResult interface {
	KeyView | IssuedKey | []ImportResult | domain.Keyspace | OwnerView | deletedOwner | PlanView | RoleView | domain.Permission |
		Webhook | IssuedWebhook | domain.Webhook | domain.SubjectInfo | IssuedPortalSession |
		domain.ID | domain.Secret | map[domain.ID]domain.Secret | int | int64 | struct{}
}

// idempotencyKey finds and decrypts the receipt of a request that has an Idempotency-Key.
// A receipt is the stored result of a write, which a retry of the request gets again.
//
// Every field is derived from the caller's secret, so the database alone reveals nothing.
type idempotencyKey struct {
	receiptID []byte
	// relatedReceiptID names a second receipt to check for reuse of the key. Some requests, such as imports, commit in
	// several steps, each with its own receipt. If such a request is interrupted, only its steps have receipts.
	// A request therefore also checks the receipt of step 0, and a step also checks the receipt of the whole request.
	relatedReceiptID []byte
	// fingerprint identifies the request. It shows when the key is reused for a different request.
	fingerprint []byte
	aead        cipher.AEAD
}

// SetIdempotencyKey makes the caller's write happen at most once for this key.
//
// request must hold everything that distinguishes this request from another. The
// acting user is added here, so call SetActingUser first.
func (c *Caller) SetIdempotencyKey(key string, request []byte) error {
	if _, err := domain.CleanName("Idempotency-Key", key); err != nil {
		return err
	}

	derived, err := hkdf.Key(sha256.New, []byte(c.secret), []byte("keyledger receipt"), key, 3*sha256.Size)
	if err != nil {
		return fmt.Errorf("derive the keys of the receipt: %w", err)
	}
	receiptID := derived[:32]
	fingerprintKey := derived[32:64]
	encryptionKey := [32]byte(derived[64:])

	mac := hmac.New(sha256.New, fingerprintKey)
	mac.Write([]byte(c.Actor.User + "\n"))
	mac.Write(request)

	c.idempotencyKey = &idempotencyKey{
		receiptID:        receiptID,
		relatedReceiptID: stepReceiptID(receiptID, 0),
		fingerprint:      mac.Sum(nil),
		aead:             newAESGCM(encryptionKey),
	}
	return nil
}

// decideIdempotently returns the stored result if the request already has a receipt.
// Otherwise it calls decide and stores the result in a receipt. Without an
// Idempotency-Key it only calls decide.
//
// A refused request gets no receipt. It changed nothing, so a retry may be decided again.
func decideIdempotently[T writeResult](ctx context.Context, tx *writeTx, decide decideFunc[T]) (T, error) {
	key := tx.caller.idempotencyKey
	if key == nil {
		return decide(ctx, tx)
	}

	var zero T
	receipt, err := tx.findReceipt(ctx, key)
	if err != nil {
		return zero, err
	}
	if receipt != nil {
		// The result can hold a secret, and the root key may have been revoked while the retry was queued.
		if err := tx.checkCallerIsLive(ctx); err != nil {
			return zero, err
		}
		return decodeReceipt[T](key, receipt)
	}

	result, err := decide(ctx, tx)
	if err != nil {
		return zero, err
	}
	newReceipt, err := encodeReceipt(key, result)
	if err != nil {
		return zero, err
	}
	if err := tx.log.SaveReceipt(ctx, newReceipt); err != nil {
		return zero, err
	}
	return result, nil
}

// findReceipt returns the key's receipt, or nil if there is none. It refuses a key that a different request has used.
func (tx *writeTx) findReceipt(ctx context.Context, key *idempotencyKey) (*eventstore.Receipt, error) {
	receipts, err := tx.log.FindReceipts(ctx, key.receiptID, key.relatedReceiptID)
	if err != nil {
		return nil, err
	}

	var found *eventstore.Receipt
	for _, receipt := range receipts {
		if !hmac.Equal(receipt.Fingerprint, key.fingerprint) {
			return nil, domain.Errorf(domain.Conflict, "Idempotency-Key",
				"this Idempotency-Key was used for another request in the last 24 hours")
		}
		if bytes.Equal(receipt.ID, key.receiptID) {
			found = &receipt
		}
	}
	return found, nil
}

// encodeReceipt returns a receipt that holds result, encrypted.
func encodeReceipt[T writeResult](key *idempotencyKey, result T) (eventstore.Receipt, error) {
	plaintext, err := json.Marshal(result, json.FormatNilSliceAsNull(true))
	if err != nil {
		return eventstore.Receipt{}, fmt.Errorf("encode the receipt: %w", err)
	}
	return eventstore.Receipt{
		ID:          key.receiptID,
		Fingerprint: key.fingerprint,
		Subject:     subjectIDOf(result),
		Answer:      key.aead.Seal(nil, nil, plaintext, key.receiptID),
	}, nil
}

// decodeReceipt returns the result that a receipt holds.
func decodeReceipt[T writeResult](key *idempotencyKey, receipt *eventstore.Receipt) (T, error) {
	var zero T
	if receipt.Answer == nil {
		return zero, domain.Errorf(domain.Conflict, "Idempotency-Key",
			"this request was carried out, and its answer has since been erased")
	}

	plaintext, err := key.aead.Open(nil, nil, receipt.Answer, key.receiptID)
	if err != nil {
		return zero, fmt.Errorf("decrypt the receipt: %w", err)
	}
	var result T
	if err := json.Unmarshal(plaintext, &result); err != nil {
		return zero, fmt.Errorf("decode the receipt: %w", err)
	}
	return result, nil
}

// subjectIDOf returns the id of the subject that a result describes, or "" if there is none.
// Erasing that subject also erases the result from the receipt.
func subjectIDOf[T any](result T) domain.ID {
	if subject, ok := any(result).(interface{ Info() domain.SubjectInfo }); ok {
		return subject.Info().ID
	}
	return ""
}
