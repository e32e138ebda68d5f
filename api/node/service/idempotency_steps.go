package service

import (
	"context"
	"crypto/sha256"
	"fmt"
)

// A request that makes several writes calls findStoredResult, makes each write
// with a Caller from forStep, and then calls storeResult. Without an Idempotency-Key, these do nothing.

// forStep returns the caller for one of a request's writes. That write gets a receipt of its own.
func (c Caller) forStep(step int) Caller {
	if c.idempotencyKey == nil {
		return c
	}

	stepKey := *c.idempotencyKey
	stepKey.receiptID = stepReceiptID(c.idempotencyKey.receiptID, step)
	stepKey.relatedReceiptID = c.idempotencyKey.receiptID
	c.idempotencyKey = &stepKey
	return c
}

func stepReceiptID(requestReceiptID []byte, step int) []byte {
	id := sha256.Sum256(fmt.Appendf(nil, "%x step %d", requestReceiptID, step))
	return id[:]
}

// findStoredResult returns the result in the request's receipt, or zero if there is no such receipt.
func findStoredResult[T writeResult](ctx context.Context, s *Service, caller Caller) (T, error) {
	var zero T
	key := caller.idempotencyKey
	if key == nil {
		return zero, nil
	}

	// This write must not store a receipt.
	caller.idempotencyKey = nil
	return commit(ctx, s, caller, writeOptions{skipCaches: true}, func(ctx context.Context, tx *writeTx) (T, error) {
		receipt, err := tx.findReceipt(ctx, key)
		if err != nil {
			return zero, err
		}
		if receipt == nil {
			return zero, nil
		}
		return decodeReceipt[T](key, receipt)
	})
}

// storeResult saves the result of the whole request in the request's receipt, and returns that result.
func storeResult[T writeResult](ctx context.Context, s *Service, caller Caller, result T) (T, error) {
	if caller.idempotencyKey == nil {
		return result, nil
	}
	return commit(ctx, s, caller, writeOptions{ignoreQueueLimit: true, skipCaches: true}, func(context.Context, *writeTx) (T, error) {
		return result, nil
	})
}
