package main

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/domain"
)

// This file finds the secrets inside the arguments or the lines that keys revoke is given.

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
		inBatch, err := o.knownSecretsOfBatch(ctx, batch)
		if err != nil {
			return nil, err
		}
		known = append(known, inBatch...)
	}
	return known, nil
}

func (o *keysRevokeOptions) knownSecretsOfBatch(ctx context.Context, candidates []string) ([]string, error) {
	matches, err := o.lookUpDistinct(ctx, candidates)
	if err != nil {
		// The root key may lack the permission to read keys. A dry run needs only the permission to revoke them.
		return o.revocableSecrets(ctx, candidates)
	}

	known := make([]string, len(matches))
	for i, match := range matches {
		known[i] = candidates[match.Index]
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
