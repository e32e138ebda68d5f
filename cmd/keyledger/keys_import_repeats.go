package main

import (
	"fmt"
	"iter"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
)

// This file compares the rows of a file that have the same secret. Only one of them can become the key.

// listedRow is what is remembered of a row whose hash may be repeated.
type listedRow struct {
	position keyfile.Position
	lifespan
}

// repeatedSecret sums up the rows that have one digest, in a size that does not depend on their number.
type repeatedSecret struct {
	digest string
	// preferred is the row that the key is made from if the rows do not conflict: the first that has ended, or else the first.
	preferred *listedRow
	// tightest is a row that allows no more than any other row, if the secret has such a row.
	tightest *listedRow
	// strictest has the strictest row for each kind of excess.
	strictest [largerRefill + 1]*listedRow
}

func (s *repeatedSecret) add(row *listedRow) {
	if s.preferred == nil || (s.preferred.status == client.StatusActive && row.status != client.StatusActive) {
		s.preferred = row
	}
	if s.tightest == nil || row.excessOver(s.tightest.lifespan) == noExcess {
		s.tightest = row
	}
	for kind, strictest := range s.strictest {
		if strictest == nil || strictest.exceedsIn(excess(kind), row.lifespan) {
			s.strictest[kind] = row
		}
	}
}

// findStricter returns a row that allows less than span. The excess is noExcess if there is no such row.
func (s *repeatedSecret) findStricter(span lifespan) (*listedRow, excess) {
	for _, strictest := range s.strictest[notRevoked:] {
		if kind := span.excessOver(strictest.lifespan); kind != noExcess {
			return strictest, kind
		}
	}
	return nil, noExcess
}

// isStrictest reports whether a row allows no more than any other row of the secret.
func (s *repeatedSecret) isStrictest(row *listedRow) bool {
	_, kind := s.findStricter(row.lifespan)
	return kind == noExcess
}

// conflictAdvice says what the user can do about rows that conflict.
func (s *repeatedSecret) conflictAdvice() string {
	if s.isStrictest(s.tightest) {
		return ": remove one of them, or leave this row out with --skip-bad-rows"
	}
	return ". Each row of this secret allows more than another in some way, so all are left out: keep one row, with the values that are right"
}

// repeatedSecrets is what a file has shown of the secrets that it lists more than once. It is empty for a pipe.
type repeatedSecrets struct {
	// byDigest has every digest that is repeated among the rows that can be read, and a few that are not.
	byDigest map[string]*repeatedSecret
	// unreadableRows has, for the digest of a row that can be read, the first unreadable row that may have the same digest.
	unreadableRows map[string]keyfile.Position
}

// findOverruling returns the row's secret if its key is made from a stricter row. It returns an error if the rows
// conflict, which means that the preferred row is too alive, or if a row that cannot be read may be stricter.
// In both cases the row is never sent, so that it cannot become the key even if the stricter row fails.
func (r repeatedSecrets) findOverruling(row *keyfile.Row, now time.Time) (*repeatedSecret, error) {
	// No row can be stricter than a revoked row.
	if row.IsRevoked() || len(r.byDigest)+len(r.unreadableRows) == 0 {
		return nil, nil
	}
	digests := row.Digests()
	for _, digest := range digests {
		if position, found := r.unreadableRows[digest]; found {
			return nil, fmt.Errorf("it is held back, because %s cannot be read and may revoke or limit the same secret: correct %[1]s", position.Where())
		}
	}

	span := lifespanOfRow(row, now)
	for _, digest := range digests {
		secret := r.byDigest[digest]
		if secret == nil {
			continue
		}
		stricter, kind := secret.findStricter(span)
		if kind == noExcess {
			continue
		}
		if secret.isStrictest(secret.preferred) {
			return secret, nil
		}
		return nil, fmt.Errorf("it %s, but %s has the same secret and %s%s",
			span.describe(kind), stricter.position.Where(), stricter.describe(kind), secret.conflictAdvice())
	}
	return nil, nil
}

func (r repeatedSecrets) addReadableRow(row *keyfile.Row, suspects map[string]bool, now time.Time) {
	listed := &listedRow{position: row.Position, lifespan: lifespanOfRow(row, now)}
	for _, digest := range row.Digests() {
		if !suspects[digest] {
			continue
		}
		if r.byDigest[digest] == nil {
			r.byDigest[digest] = &repeatedSecret{digest: digest}
		}
		r.byDigest[digest].add(listed)
	}
}

func (r repeatedSecrets) addUnreadableRow(row *keyfile.Row, readable *bloomFilter) {
	for digest := range row.PossibleDigests() {
		if _, found := r.unreadableRows[digest]; !found && readable.mayHave(digest) {
			r.unreadableRows[digest] = row.Position
		}
	}
}

const repeatsProgressLabel = "Looking for repeated secrets"

// findRepeatedSecrets reads the file once to find the digests that may be repeated. It reads the file again if there are
// any, or if a row cannot be read. Each reading ends at an error, which the passes that follow meet again and report.
func (j *importJob) findRepeatedSecrets() repeatedSecrets {
	readable := newBloomFilter()
	suspects := map[string]bool{}
	hasUnreadableRows := false
	for row, err := range j.scanRows(repeatsProgressLabel) {
		if err != nil {
			break
		}
		if row.Err != nil {
			hasUnreadableRows = true
			continue
		}
		for _, digest := range row.Digests() {
			if readable.add(digest) {
				suspects[digest] = true
			}
		}
	}
	if len(suspects) == 0 && !hasUnreadableRows {
		return repeatedSecrets{}
	}

	repeated := repeatedSecrets{byDigest: map[string]*repeatedSecret{}, unreadableRows: map[string]keyfile.Position{}}
	for row, err := range j.scanRows(repeatsProgressLabel) {
		if err != nil {
			break
		}
		if row.Err != nil {
			repeated.addUnreadableRow(&row, readable)
		} else {
			repeated.addReadableRow(&row, suspects, j.readOptions.Now)
		}
	}
	return repeated
}

// scanRows reads the file from its start, and shows the progress.
func (j *importJob) scanRows(progressLabel string) iter.Seq2[keyfile.Row, error] {
	return func(yield func(keyfile.Row, error) bool) {
		j.progress = j.terminal.NewProgress(progressLabel, j.file.size)
		defer j.progress.Clear()

		reader := j.file.newReader()
		for row, err := range keyfile.Read(reader, j.readOptions) {
			if !yield(row, err) {
				return
			}
			j.progress.Update(reader.bytesRead, "")
		}
	}
}
