package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/domain"
)

var missingRouteStatuses = []int{http.StatusNotFound, http.StatusMethodNotAllowed}

// readCheckSecret returns the value of --check-secret, from standard input if that value is "-".
func (o *keysImportOptions) readCheckSecret(ctx context.Context, path string) (string, error) {
	// An unset shell variable must not switch the check off.
	if o.checkSecret == "" {
		return "", errors.New("--check-secret is empty")
	}
	if o.checkSecret == stdinArgument && path == stdinArgument {
		return "", errors.New("standard input cannot hold both the keys and --check-secret: set KEYLEDGER_CHECK_SECRET_FILE for the secret")
	}
	return o.readArgument(ctx, o.checkSecret)
}

// checkSecret fails unless a secret that is known to work would belong to one of the imported keys.
// That shows that the columns and the hash scheme are read as the other system means them.
func (j *importJob) checkSecret(ctx context.Context, secret string) error {
	row, err := j.findRowOfSecret(secret)
	if err != nil {
		return err
	}

	problem, err := j.findSchemeConflict(ctx, &row, secret)
	if errors.Is(err, client.ErrPermissionDenied) {
		j.terminal.Notef("The root key lacks keys:read or keys:write, so --check-secret is not compared with the keys that exist.")
	} else if err != nil {
		return fmt.Errorf("compare --check-secret with the keys that exist: %w\nNothing was imported.", err)
	}
	if problem != "" {
		j.terminal.Notef("Nothing was imported: the secret of --check-secret matches %s, but %s. To import anyway, leave out --check-secret.",
			row.Where(), problem)
		return errCheckFailed
	}

	j.terminal.Notef("The secret of --check-secret matches %s.", row.Where())
	return nil
}

// findSchemeConflict says why the row's key would not be the key that answers for the secret. It returns "" if all is well.
func (j *importJob) findSchemeConflict(ctx context.Context, row *keyfile.Row, secret string) (string, error) {
	j.repeatedSecrets.useCommonHash(row)
	if err := j.adoptExistingHashes(ctx, []*keyfile.Row{row}); err != nil {
		return "", err
	}
	own := hashOfRow(row)
	idsByHash, err := j.findKeyIDs(ctx, []schemeHash{own})
	if err != nil {
		return "", err
	}
	rowKeyID := idsByHash[own]

	result, err := j.keys.LookupMany(ctx, []string{secret})
	// A node of an earlier release lacks this route. While such a node runs, every key has the scheme SHA-256.
	if refusal, ok := errors.AsType[*client.Error](err); ok && slices.Contains(missingRouteStatuses, refusal.Status) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	if len(result.Matches) == 0 && rowKeyID != "" {
		return fmt.Sprintf("that row's hash is there already as key %s, under another hash scheme that does not accept the secret. "+
			"That key has been stopped or rotated, so the import creates no key for the row", rowKeyID), nil
	}
	if len(result.Matches) == 0 || result.Matches[0].KeyID == rowKeyID {
		return "", nil
	}

	holder := result.Matches[0]
	if holder.Status != client.StatusActive || holder.State == "retired" {
		return fmt.Sprintf("key %s has the same secret under another hash scheme, and has stopped it from working", holder.KeyID), nil
	}
	// Importing Sanctum's table again with its scheme is meant to create second keys.
	correctsScheme := own.scheme == domain.SchemeSanctum && own.digest == client.HashSecret(secret)
	if rowKeyID == "" && !correctsScheme {
		return fmt.Sprintf("key %s has the same secret under another hash scheme, so the secret would get a second key", holder.KeyID), nil
	}
	return "", nil
}

// findRowOfSecret returns the first row whose hash is the secret's under the row's own scheme.
func (j *importJob) findRowOfSecret(secret string) (keyfile.Row, error) {
	var hint string
	for row, err := range keyfile.Read(j.file.newPreviewReader(), j.readOptions) {
		if err != nil {
			return keyfile.Row{}, fmt.Errorf("%s: %w\nNothing was imported.", j.file.name, err)
		}
		if row.Err != nil {
			if hint == "" {
				hint = fmt.Sprintf("Some rows could not be read, starting with %s: %v", row.Where(), row.Err)
			}
			continue
		}

		scheme, isOwn := row.MatchingScheme(secret)
		if isOwn {
			return row, nil
		}
		if scheme != "" {
			hint = fmt.Sprintf("It matches %s under another scheme: pass --hash-scheme %s", row.Where(), scheme)
		}
	}

	if hint == "" {
		hint = "Check that --map names the right column, and that the hashes have no salt"
	}
	j.terminal.Notef("Nothing was imported: the secret of --check-secret matches no row. %s.", hint)
	return keyfile.Row{}, errCheckFailed
}
