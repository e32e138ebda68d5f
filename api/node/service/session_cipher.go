package service

import (
	"crypto/cipher"
	"crypto/sha512"
	"fmt"

	"github.com/keyledger/keyledger/domain"
)

// sessionCipher finds and decrypts the stored data of a console session or a portal session.
// It is derived from the credential that the browser holds, so the database alone reveals nothing.
type sessionCipher struct {
	// id is stored beside the encrypted data, and is used to look that data up.
	id   []byte
	aead cipher.AEAD
}

func cipherOfConsoleToken(token SessionToken) sessionCipher {
	return deriveSessionCipher("keyledger session " + string(token))
}

func cipherOfPortalToken(token domain.Secret) sessionCipher {
	return deriveSessionCipher("keyledger portal token " + string(token))
}

func cipherOfPortalLink(link PortalLink) sessionCipher {
	return deriveSessionCipher("keyledger portal link " + string(link))
}

func deriveSessionCipher(labeledCredential string) sessionCipher {
	derived := sha512.Sum512([]byte(labeledCredential))
	return sessionCipher{id: derived[:32], aead: newAESGCM([32]byte(derived[32:]))}
}

func (c sessionCipher) encrypt(plaintext []byte) []byte {
	return c.aead.Seal(nil, nil, plaintext, c.id)
}

func (c sessionCipher) decrypt(encrypted []byte) ([]byte, error) {
	plaintext, err := c.aead.Open(nil, nil, encrypted, c.id)
	if err != nil {
		return nil, fmt.Errorf("decrypt a session: %w", err)
	}
	return plaintext, nil
}
