package main

import (
	"context"
	"encoding/json"
	"slices"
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
	var matches []client.SecretMatch
	for start := 0; start < len(candidates); start += client.MaxBatch {
		inBatch, err := o.client.Keys.LookupMany(ctx, candidates[start:min(start+client.MaxBatch, len(candidates))])
		if err != nil {
			return nil, err
		}
		for _, match := range inBatch.Matches {
			match.Index += start
			matches = append(matches, match)
		}
	}

	var distinct []client.SecretMatch
	seen := map[client.SecretMatch]bool{}
	for _, match := range matches {
		secret := client.SecretMatch{KeyID: match.KeyID, Rotation: match.Rotation}
		if !seen[secret] {
			seen[secret] = true
			distinct = append(distinct, match)
		}
	}
	return distinct, nil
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

// joinJSONLines returns one entry if the lines are one JSON value, so that its braces and other fields do not count
// as keys. Any other lines stay separate entries, as do those of a value that is too long to search in one piece.
func joinJSONLines(lines []string) []string {
	text := strings.Join(lines, "\n")
	if json.Valid([]byte(text)) && !domain.FindSecrets(text).Incomplete {
		return []string{text}
	}
	return lines
}

// extractSecrets replaces each entry that has secrets inside it with those secrets.
// It leaves alone an entry that is itself a key's secret, or in which it finds nothing.
func (o *keysRevokeOptions) extractSecrets(ctx context.Context, entries []string) ([]string, error) {
	var extracted []string
	// Searching a few entries at a time bounds the memory that their candidates take.
	for batch := range slices.Chunk(entries, client.MaxBatch) {
		secrets, err := o.extractSecretsOfBatch(ctx, batch)
		if err != nil {
			return nil, err
		}
		extracted = append(extracted, secrets...)
	}
	return domain.Distinct(extracted), nil
}

func (o *keysRevokeOptions) extractSecretsOfBatch(ctx context.Context, entries []string) ([]string, error) {
	foundByEntry := map[string]domain.FoundSecrets{}
	var possibleSecrets []string
	for _, entry := range entries {
		found := domain.FindSecrets(entry).WithAllPrefixVariants()
		if slices.Equal(found.Candidates, []domain.Secret{domain.Secret(entry)}) {
			continue
		}
		foundByEntry[entry] = found
		if canBeBareSecret(entry) {
			possibleSecrets = append(possibleSecrets, entry)
		}
	}
	wholeSecrets, err := o.knownSecrets(ctx, possibleSecrets)
	if err != nil {
		return nil, err
	}
	for _, entry := range wholeSecrets {
		delete(foundByEntry, entry)
	}

	var candidates []string
	incomplete := false
	for _, entry := range entries {
		found := foundByEntry[entry]
		candidates = append(candidates, secretsAsStrings(found.Candidates)...)
		incomplete = incomplete || found.Incomplete
	}
	if incomplete {
		o.terminal.Notef(incompleteSearchNote)
	}
	innerSecrets, err := o.knownSecrets(ctx, domain.Distinct(candidates))
	if err != nil {
		return nil, err
	}

	isKnown := map[domain.Secret]bool{}
	for _, secret := range innerSecrets {
		isKnown[domain.Secret(secret)] = true
	}
	var extracted []string
	for _, entry := range entries {
		extracted = append(extracted, secretsOrEntry(entry, foundByEntry[entry], isKnown)...)
	}
	return extracted, nil
}

// secretsOrEntry returns the secrets that were found in an entry, or the entry itself if none of them is known.
func secretsOrEntry(entry string, found domain.FoundSecrets, isKnown map[domain.Secret]bool) []string {
	secrets := slices.DeleteFunc(slices.Clone(found.Candidates), func(candidate domain.Secret) bool { return !isKnown[candidate] })
	if len(secrets) == 0 {
		return []string{entry}
	}
	// An unknown secret stays in the list, so that the command reports it. It may be a root key's.
	unknownSecrets, _ := found.Unmatched(secrets) // None is unchecked, because all prefix variants were looked up.
	for _, unknown := range unknownSecrets {
		secrets = append(secrets, unknown.Secret)
	}
	return secretsAsStrings(secrets)
}

// knownSecrets returns the candidates that belong to a key.
func (o *keysRevokeOptions) knownSecrets(ctx context.Context, candidates []string) ([]string, error) {
	var known []string
	for batch := range slices.Chunk(candidates, client.MaxBatch) {
		matches, err := o.lookUpDistinct(ctx, batch)
		for _, match := range matches {
			known = append(known, batch[match.Index])
		}
		if err == nil {
			continue
		}

		// The root key may lack the permission to read keys. A dry run needs only the permission to revoke them.
		revocable, err := o.revocableSecrets(ctx, batch)
		if err != nil {
			return nil, err
		}
		known = append(known, revocable...)
	}
	return known, nil
}

// revocableSecrets returns the candidates that would revoke a key. A dry run gives only
// a count, so revocableSecrets halves the list until the count is none or all.
func (o *keysRevokeOptions) revocableSecrets(ctx context.Context, candidates []string) ([]string, error) {
	count, err := o.client.Keys.RevokeMany(ctx, client.Revocation{Secrets: candidates, DryRun: true})
	if err != nil || count == 0 {
		return nil, err
	}
	if count == int64(len(candidates)) {
		return candidates, nil
	}

	var revocable []string
	for half := range slices.Chunk(candidates, (len(candidates)+1)/2) {
		inHalf, err := o.revocableSecrets(ctx, half)
		if err != nil {
			return nil, err
		}
		revocable = append(revocable, inHalf...)
	}
	return revocable, nil
}
