package eventstore

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/keyledger/keyledger/domain"
)

const saltBytes = 16

// Head identifies a point in a log's hash chain by an event's position and hash.
// Both are zero before the first event.
type Head struct {
	Position int64
	Hash     domain.Hash
}

// Head returns the event's position and hash.
func (e *Envelope) Head() Head { return Head{Position: e.Position, Hash: e.Hash} }

// ComputeHash returns the hash that the event has when it follows the event with the hash previous.
// Every column is hashed, either at a fixed size or after its length, so two different events never give the same input.
func (e *Envelope) ComputeHash(log Log, previous domain.Hash) domain.Hash {
	input := make([]byte, 0, 1024)
	input = append(input, previous[:]...)
	input = binary.BigEndian.AppendUint64(input, uint64(e.Position))
	input = binary.BigEndian.AppendUint64(input, uint64(e.Time))
	input = binary.BigEndian.AppendUint32(input, uint32(e.Version))
	texts := [...]string{
		string(log), string(e.ID), string(e.Org), string(e.Keyspace), e.Type, string(e.Subject), string(e.Actor.RootKey), e.Actor.User,
	}
	for _, text := range texts {
		input = binary.BigEndian.AppendUint32(input, uint32(len(text)))
		input = append(input, text...)
	}
	input = binary.BigEndian.AppendUint32(input, uint32(len(e.Data)))
	return hashOf(input, e.Data, e.Private.Digest[:], e.Secret.Digest[:])
}

func (p *Part) computeDigest() domain.Hash {
	return hashOf(p.Salt, p.Data)
}

// hashOf returns the SHA-256 of the pieces joined together. It does not copy them, because one can be large.
func hashOf(pieces ...[]byte) domain.Hash {
	hasher := sha256.New()
	for _, piece := range pieces {
		hasher.Write(piece)
	}
	var hash domain.Hash
	hasher.Sum(hash[:0])
	return hash
}

// matchesDigest is true for a part without data, because there is nothing to check.
func (p *Part) matchesDigest() bool {
	if p.Data == nil {
		return true
	}
	return len(p.Salt) == saltBytes && p.computeDigest() == p.Digest
}

// ChainError reports the first position at which a log's hash chain is broken.
type ChainError struct {
	Log      Log
	Position int64
	Cause    string
}

func (e *ChainError) Error() string {
	return fmt.Sprintf("the %s log breaks at position %d: %s", e.Log, e.Position, e.Cause)
}

// CheckFollows returns a *ChainError unless e is the unchanged event that comes after previous.
// It also checks the private and secret parts, if they were read.
func (e *Envelope) CheckFollows(log Log, previous Head) error {
	var cause string
	switch {
	case e.Position != previous.Position+1:
		cause = fmt.Sprintf("the event is missing, and the next one has position %d", e.Position)
	case e.ComputeHash(log, previous.Hash) != e.Hash:
		cause = "the event does not match its hash"
	case !e.Private.matchesDigest():
		cause = "the event's private part does not match its digest"
	case !e.Secret.matchesDigest():
		cause = "the event's secret part does not match its digest"
	default:
		return nil
	}
	return &ChainError{Log: log, Position: previous.Position + 1, Cause: cause}
}
