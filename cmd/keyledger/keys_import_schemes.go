package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/domain"
)

// This file finds the keys that have a row's secret under another hash scheme.

// schemeHash is a digest in hex, and the scheme that it is read under.
type schemeHash struct {
	scheme domain.HashScheme
	digest string
}

func hashOfRow(row *keyfile.Row) schemeHash {
	return schemeHash{scheme: domain.HashScheme(row.Key.HashScheme), digest: row.Key.Hash}
}

func hashOfSecret(scheme domain.HashScheme, secret domain.Secret) schemeHash {
	return schemeHash{scheme: scheme, digest: keyfile.HexDigest(scheme, secret)}
}

// findKeyIDs returns the id of each key that has or had one of the hashes, and that the root key may write.
// It asks with a dry run of an import, so that no secret leaves this machine.
func (j *importJob) findKeyIDs(ctx context.Context, hashes []schemeHash) (map[schemeHash]string, error) {
	idsByHash := map[schemeHash]string{}
	for batch := range slices.Chunk(hashes, client.MaxBatch) {
		request := client.Import{DryRun: true}
		for _, hash := range batch {
			request.Keys = append(request.Keys, client.ImportRow{Hash: hash.digest, HashScheme: client.HashScheme(hash.scheme)})
		}

		report, err := j.keys.Import(ctx, request)
		// Until every node is upgraded, the service refuses all schemes but SHA-256, and so has no keys of those schemes.
		if errors.Is(err, client.ErrInvalidRequest) || errors.Is(err, client.ErrConflict) {
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("look for keys that have the same secrets: %w", err)
		}
		for i, result := range report.Results[:min(len(report.Results), len(batch))] {
			if result.Status == "existing" && result.ID != "" {
				idsByHash[batch[i]] = result.ID
			}
		}
	}
	return idsByHash, nil
}

// adoptExistingHashes gives a row the hash under which a key already has the row's secret, so that
// the secret does not get a second key. The service cannot do that, because it sees only one hash.
func (j *importJob) adoptExistingHashes(ctx context.Context, rows []*keyfile.Row) error {
	var rowOfHash []*keyfile.Row
	var hashes []schemeHash
	for _, row := range rows {
		if row.Secret == "" {
			continue
		}
		for _, scheme := range wholeSecretSchemes {
			if hash := hashOfSecret(scheme, row.Secret); hash.digest != row.Key.Hash {
				rowOfHash = append(rowOfHash, row)
				hashes = append(hashes, hash)
			}
		}
	}

	idsByHash, err := j.findKeyIDs(ctx, hashes)
	if err != nil {
		return err
	}
	for i, hash := range hashes {
		if idsByHash[hash] != "" {
			rowOfHash[i].Key.Hash = hash.digest
			rowOfHash[i].Key.HashScheme = client.HashScheme(hash.scheme)
		}
	}
	return nil
}

// addKeysOfOtherSchemes completes the keyIDs of each row.
func (j *importJob) addKeysOfOtherSchemes(ctx context.Context, rows []sentRow) error {
	hashesOfRows := make([][]schemeHash, len(rows))
	for i, sent := range rows {
		hashesOfRows[i] = otherHashes(sent)
	}

	idsByHash, err := j.findKeyIDs(ctx, slices.Concat(hashesOfRows...))
	if err != nil {
		return err
	}
	for i, hashes := range hashesOfRows {
		for _, hash := range hashes {
			if id := idsByHash[hash]; id != "" {
				rows[i].keyIDs = append(rows[i].keyIDs, id)
			}
		}
	}
	return nil
}

// otherHashes returns the hashes under which a key may have the row's secret without the service having reported that key.
func otherHashes(sent sentRow) []schemeHash {
	own := hashOfRow(sent.row)

	// SHA-256 and Sanctum can have a key each for one digest. If the service has created a SHA-256 key, Sanctum had none.
	var hashes []schemeHash
	if own.scheme == domain.SchemeSanctum {
		hashes = append(hashes, schemeHash{scheme: domain.SchemeSHA256, digest: own.digest})
	}
	if own.scheme == domain.SchemeSHA256 && sent.existed {
		hashes = append(hashes, schemeHash{scheme: domain.SchemeSanctum, digest: own.digest})
	}
	if sent.row.Secret == "" {
		return hashes
	}

	for _, scheme := range domain.HashSchemes {
		// For a row that has got a new key, adoptExistingHashes has tried the other schemes already.
		mayHaveKey := sent.existed || scheme == domain.SchemeSanctum
		if hash := hashOfSecret(scheme, sent.row.Secret); mayHaveKey && hash.digest != own.digest {
			hashes = append(hashes, hash)
		}
	}
	return hashes
}
