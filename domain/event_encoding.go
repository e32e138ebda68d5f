package domain

import (
	"errors"
	"fmt"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// SchemaVersion is the version of the events that this release writes. Every earlier version stays
// readable. A new optional field does not change it, but needs a new [LogFormat].
const SchemaVersion = 1

// ErrUnknownEvent means that an event cannot be decoded. The reader must stop,
// because skipping the event could leave a revoked key working.
var ErrUnknownEvent = errors.New("this release does not know the event; upgrade Keyledger")

// Parts holds the JSON objects in which an event is stored. Private and Secret
// are nil if the event has no such part, or if the part was erased.
type Parts struct {
	Public  []byte
	Private []byte
	Secret  []byte
}

// eventWithPrivatePart is an event with text that a person may ask to have erased.
type eventWithPrivatePart interface {
	// privatePart returns a pointer to the field that holds the private part. The
	// field must have the tag json:"-", which keeps it out of the public part.
	privatePart() any
}

// eventWithSecretPart is an event with hashes or ciphertext, which no API shows.
type eventWithSecretPart interface {
	// secretPart returns a pointer to the field that holds the secret part. The
	// field must have the tag json:"-", which keeps it out of the public part.
	secretPart() any
}

// Encode splits an event into its parts.
func Encode(event Event) (Parts, error) {
	public, err := json.Marshal(event, json.Deterministic(true))
	if err != nil {
		return Parts{}, err
	}
	parts := Parts{Public: public}

	if withPrivate, ok := event.(eventWithPrivatePart); ok {
		parts.Private, err = encodeUnlessEmpty(withPrivate.privatePart())
		if err != nil {
			return Parts{}, err
		}
	}
	if withSecret, ok := event.(eventWithSecretPart); ok {
		parts.Secret, err = encodeUnlessEmpty(withSecret.secretPart())
		if err != nil {
			return Parts{}, err
		}
	}
	return parts, nil
}

// encodeUnlessEmpty returns a part as JSON, or nil in place of an empty object.
func encodeUnlessEmpty(part any) ([]byte, error) {
	encoded, err := json.Marshal(part, metaIsChecked)
	if err != nil {
		return nil, err
	}
	if string(encoded) == "{}" {
		return nil, nil
	}
	return encoded, nil
}

// Decode is the reverse of [Encode]. It skips the [RequestInfo] in the private part.
// Every error that it returns wraps [ErrUnknownEvent].
func Decode(eventType string, version int, parts Parts) (Kind, Event, error) {
	construct, known := constructorsByType[eventType]
	if !known || version < 1 || version > SchemaVersion {
		return "", nil, fmt.Errorf("%s, schema version %d: %w", eventType, version, ErrUnknownEvent)
	}

	event := construct()
	if err := decodeParts(parts, event); err != nil {
		return "", nil, fmt.Errorf("%s: %w: %w", eventType, err, ErrUnknownEvent)
	}
	return KindOf(eventType), event, nil
}

// rejectUnknownMembers is used for every part, because a member that this release
// does not know could be a restriction that a newer release put on a key.
var rejectUnknownMembers = json.RejectUnknownMembers(true)

// metaIsChecked skips the costly search for duplicate names. [Meta.Clean] has done that search before the event was recorded.
var metaIsChecked = jsontext.AllowDuplicateNames(true)

var privatePartOptions = json.JoinOptions(rejectUnknownMembers, metaIsChecked)

// decodeParts fills in an empty event from the parts that are present.
func decodeParts(parts Parts, event Event) error {
	if err := json.Unmarshal(parts.Public, event, rejectUnknownMembers); err != nil {
		return err
	}
	if withPrivate, ok := event.(eventWithPrivatePart); ok && parts.Private != nil {
		if err := json.Unmarshal(withoutRequestInfo(parts.Private), withPrivate.privatePart(), privatePartOptions); err != nil {
			return err
		}
	}
	if withSecret, ok := event.(eventWithSecretPart); ok && parts.Secret != nil {
		if err := json.Unmarshal(parts.Secret, withSecret.secretPart(), rejectUnknownMembers); err != nil {
			// The JSON error is dropped, because it could quote the secret part.
			return errors.New("its secret part cannot be read")
		}
	}
	return nil
}
