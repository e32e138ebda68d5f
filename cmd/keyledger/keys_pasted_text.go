package main

import (
	"context"
	"strings"
	"unicode/utf8"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/domain"
)

// A secret is often pasted with the text around it, such as a line of JSON or a curl command.
// The commands first try such text as it is, so that a secret is never mistaken for one of its own parts.

const incompleteSearchNote = "The text is too long to search in full, so an imported secret may have been missed. Give a shorter part."

// canBeSecret reports whether the API would accept text as a secret.
func canBeSecret(text string) bool {
	return domain.Secret(text).Check("") == nil && utf8.ValidString(text)
}

// canBeBareSecret is like canBeSecret, but refuses text such as "first second 7|abc". Sanctum's hash ignores whatever
// is before the "|", so the whole text would match one key. The command would then never look up "first" and "second".
func canBeBareSecret(text string) bool {
	beforePipe, _, hasPipe := strings.Cut(text, "|")
	return canBeSecret(text) && (!hasPipe || strings.Trim(beforePipe, "0123456789") == "")
}

// lookUpDistinct returns one match for each secret of a key, even if several candidates match that secret.
func (o *apiOptions) lookUpDistinct(ctx context.Context, candidates []string) ([]client.SecretMatch, error) {
	type secretOfKey struct {
		keyID    string
		rotation int
	}
	seen := map[secretOfKey]bool{}

	var matches []client.SecretMatch
	for start := 0; start < len(candidates); start += client.MaxBatch {
		result, err := o.client.Keys.LookupMany(ctx, candidates[start:min(start+client.MaxBatch, len(candidates))])
		if err != nil {
			return nil, err
		}
		for _, match := range result.Matches {
			secret := secretOfKey{keyID: match.KeyID, rotation: match.Rotation}
			if seen[secret] {
				continue
			}
			seen[secret] = true
			match.Index += start
			matches = append(matches, match)
		}
	}
	return matches, nil
}

func secretsAsStrings(secrets []domain.Secret) []string {
	texts := make([]string, len(secrets))
	for i, secret := range secrets {
		texts[i] = string(secret)
	}
	return texts
}

// matchSecrets returns the match of the text itself, or else a match for each secret inside the text.
// It fails with errNoSuchKey if there is none.
func (o *apiOptions) matchSecrets(ctx context.Context, text string) ([]client.SecretMatch, error) {
	found := domain.FindSecrets(text).WithAllPrefixVariants()
	matches, err := o.lookUpDistinct(ctx, secretsAsStrings(found.Candidates))
	if err != nil {
		return nil, err
	}

	var matched []domain.Secret
	for _, match := range matches {
		secret := found.Candidates[match.Index]
		if string(secret) == text && canBeBareSecret(text) {
			return []client.SecretMatch{match}, nil
		}
		matched = append(matched, secret)
	}

	unknownSecrets, _ := found.Unmatched(matched) // None is unchecked, because all prefix variants were looked up.
	for _, unknown := range unknownSecrets {
		o.terminal.Notef("The secret %s matches no customer key that this root key may read. %s", unknown.Redacted(), rootKeyAdvice)
	}
	if found.Incomplete {
		o.terminal.Notef(incompleteSearchNote)
	}
	if len(matches) == 0 {
		return nil, errNoSuchKey
	}
	return matches, nil
}
