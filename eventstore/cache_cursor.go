package eventstore

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
)

// CacheCursor says up to which event a cache has been given its invalidations. The zero CacheCursor is that of a new cache.
type CacheCursor struct {
	Head
	// Instance stands for one run of Postgres. A restore can take away a key whose verdict was cached
	// after the cursor's event, and leave that event in place. So a cursor counts only on its own instance.
	Instance [8]byte
}

func newCacheCursor(view logView) CacheCursor {
	instance := sha256.Sum256([]byte(view.instanceID))
	return CacheCursor{Head: view.Head, Instance: [8]byte(instance[:])}
}

// Encode returns the cursor as the text that a client sends back.
func (c CacheCursor) Encode() string {
	// Append fails only for a type whose size is not fixed.
	packed, _ := binary.Append(nil, binary.BigEndian, c)
	return base64.RawURLEncoding.EncodeToString(packed)
}

// ParseCacheCursor is the inverse of [CacheCursor.Encode]. An empty text gives the zero CacheCursor.
func ParseCacheCursor(text string) (CacheCursor, bool) {
	var cursor CacheCursor
	if text == "" {
		return cursor, true
	}
	packed, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil {
		return cursor, false
	}
	size, err := binary.Decode(packed, binary.BigEndian, &cursor)
	return cursor, err == nil && size == len(packed)
}
