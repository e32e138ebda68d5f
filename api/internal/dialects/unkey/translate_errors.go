package unkey

import (
	"strings"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/domain"
)

var vocabulary = rest.Vocabulary{
	"keyspace":       "API",
	"keyspace_id":    "apiId",
	"owner":          "identity",
	"owner_id":       "externalId",
	"starting_after": "cursor",
	"expires_at":     "expires",
	"rate_limits":    "ratelimits",
	"window_ms":      "duration",
	"day":            "refillDay",
}

// exactFieldNames translates a native field name only where it is the whole field at fault. These names
// cannot be in vocabulary, because they are also ordinary words in messages and parts of other fields' paths.
var exactFieldNames = map[string]string{
	"cost": "credits.cost",
	"add":  "value",
}

// translateError returns the field and the message of a client error in Unkey's words.
func translateError(nativeField, nativeMessage string) (field, message string) {
	exactName, ok := exactFieldNames[nativeField]
	if !ok {
		return vocabulary.Translate(nativeField), vocabulary.Translate(nativeMessage)
	}
	if remainder, ok := strings.CutPrefix(nativeMessage, nativeField); ok {
		return exactName, exactName + remainder
	}
	return exactName, vocabulary.Translate(nativeMessage)
}

// adaptError gives a handler's client error the code that Unkey uses for the case. If the error is about
// the operation's subject, adaptError attributes it to subjectField. An internal error is returned unchanged.
func adaptError(err error, subjectField string) error {
	clientErr := domain.AsError(err)
	if clientErr == nil {
		return err
	}

	adapted := *clientErr // Change a copy, because the original may be a shared variable.
	adapted.Code = adaptErrorCode(clientErr, subjectField)
	if clientErr.Param == "id" || (subjectField == "identity" && clientErr.Param == "owner_id") {
		adapted.Param = subjectField
	}
	if adapted.Code == domain.NotFound {
		if err := checkMissingNameLength(&adapted); err != nil {
			return err
		}
	}
	return &adapted
}

// nameLengths gives the lengths that Unkey allows in each field that refers to something.
var nameLengths = map[string]struct{ least, most int }{
	"apiId":       {3, 255},
	"keyId":       {3, 255},
	"identity":    {1, 255},
	"role":        {1, 128},
	"roleId":      {1, 128},
	"roles":       {1, 128},
	"permission":  {1, 128},
	"permissions": {1, 128},
}

// checkMissingNameLength returns the error that replaces "not found" if Unkey would refuse the name for its length.
// The length is checked only after the lookup, because Keyledger allows some longer names.
func checkMissingNameLength(notFound *domain.Error) error {
	allowed, ok := nameLengths[vocabulary.Translate(notFound.Param)]
	length := notFound.MissingNameLength
	if ok && (length < allowed.least || length > allowed.most) {
		return domain.Invalid(notFound.Param,
			"matches nothing, and must have %d to %d characters, got %d", allowed.least, allowed.most, length)
	}
	return nil
}

func adaptErrorCode(err *domain.Error, subjectField string) domain.ErrorCode {
	if err.UnknownReference {
		return domain.NotFound
	}
	if err.Code != domain.Conflict || err.Param == idempotencyKeyHeader || err.Quota != "" {
		return err.Code
	}

	// Unkey never answers an operation on a key or an API with 409 Conflict.
	if subjectField == "apiId" || subjectField == "keyId" {
		return domain.InvalidRequest
	}
	return err.Code
}
