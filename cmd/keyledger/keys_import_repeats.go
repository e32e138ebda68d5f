package main

import (
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/domain"
)

// This file compares the rows of a file that have the same secret. Only one of them can become the key.

// listedRow is what is remembered of a row whose hash may be repeated.
type listedRow struct {
	position keyfile.Position
	keyLimits
}

// repeatedSecret sums up the rows that have one secret, in a size that does not depend on their number.
type repeatedSecret struct {
	// digests has every digest of the rows.
	digests []string
	// scheme is the hash scheme of the key, if a row has the secret itself.
	scheme domain.HashScheme

	// chosen is the row that the key is made from if the rows do not conflict: the first that has ended, or else the first.
	chosen *listedRow
	// strictestOverall is a row that allows no more than any other row, if the secret has such a row.
	strictestOverall *listedRow
	// strictestByKind has the strictest row for each kind of excess.
	strictestByKind [lastExcess + 1]*listedRow
}

func (s *repeatedSecret) add(row *listedRow) {
	if s.chosen == nil || (s.chosen.status == client.StatusActive && row.status != client.StatusActive) {
		s.chosen = row
	}
	if s.strictestOverall == nil || row.excessOverRow(s.strictestOverall.keyLimits) == noExcess {
		s.strictestOverall = row
	}
	for kind, strictest := range s.strictestByKind {
		if strictest == nil || strictest.exceedsIn(excess(kind), row.keyLimits) {
			s.strictestByKind[kind] = row
		}
	}
}

// findStricter returns a row that allows less than the given limits. The excess is noExcess if there is no such row.
func (s *repeatedSecret) findStricter(limits keyLimits) (*listedRow, excess) {
	for _, strictest := range s.strictestByKind[firstExcess:] {
		if kind := limits.excessOverRow(strictest.keyLimits); kind != noExcess {
			return strictest, kind
		}
	}
	return nil, noExcess
}

// isStrictest reports whether a row allows no more than any other row of the secret.
func (s *repeatedSecret) isStrictest(row *listedRow) bool {
	_, kind := s.findStricter(row.keyLimits)
	return kind == noExcess
}

// conflictAdvice says what the user can do about rows that conflict.
func (s *repeatedSecret) conflictAdvice() string {
	if s.isStrictest(s.strictestOverall) {
		return ": remove one of them, or leave this row out with --skip-bad-rows"
	}
	return ". Each row of this secret allows more than another in some way, so all are left out: keep one row, with the values that are right"
}

// repeatedSecrets is what a file has shown of the secrets that it lists more than once. It is empty for a pipe.
type repeatedSecrets struct {
	// byDigest has all digests of each readable row whose secret is repeated, and of a few other rows.
	byDigest map[string]*repeatedSecret
	// plainSecrets has the secrets of those rows, by their SHA-256 and by their SHA-512.
	plainSecrets map[schemeHash]domain.Secret
	// unreadableRows has, for the digest of a row that can be read, the first unreadable row that may have the same digest.
	unreadableRows map[string]keyfile.Position
}

func newRepeatedSecrets() repeatedSecrets {
	return repeatedSecrets{
		byDigest:       map[string]*repeatedSecret{},
		plainSecrets:   map[schemeHash]domain.Secret{},
		unreadableRows: map[string]keyfile.Position{},
	}
}

// findReasonNotToSend decides whether a row is sent to the service. It has three results:
//
//   - It returns nil and no error if no other row is stricter. Only then is the row sent.
//   - It returns the row's secret if the key is made from the chosen row, which is stricter than this row.
//   - It returns an error if the row is bad. Either another row is stricter and the chosen row
//     is not the strictest, or a row that cannot be read may have the same secret.
func (r repeatedSecrets) findReasonNotToSend(row *keyfile.Row, now time.Time) (*repeatedSecret, error) {
	// No row can be stricter than a revoked row.
	if row.IsRevoked() {
		return nil, nil
	}
	if position, found := r.findUnreadableRow(row); found {
		return nil, fmt.Errorf("it is held back, because %s cannot be read and may revoke or limit the same secret: correct %[1]s", position.Where())
	}
	secret := r.byDigest[row.Key.Hash]
	if secret == nil {
		return nil, nil
	}

	limits := limitsOfRow(row, now)
	stricter, kind := secret.findStricter(limits)
	if kind == noExcess {
		return nil, nil
	}
	if secret.isStrictest(secret.chosen) {
		return secret, nil
	}
	return nil, fmt.Errorf("it %s, but %s has the same secret and %s%s",
		limits.describe(kind), stricter.position.Where(), stricter.describe(kind), secret.conflictAdvice())
}

// findUnreadableRow returns an unreadable row that may have a digest of the row, or of a row that is linked to it.
func (r repeatedSecrets) findUnreadableRow(row *keyfile.Row) (keyfile.Position, bool) {
	if len(r.unreadableRows) == 0 {
		return keyfile.Position{}, false
	}
	digests := row.Digests()
	if secret := r.byDigest[row.Key.Hash]; secret != nil {
		digests = secret.digests
	}
	for _, digest := range digests {
		if position, found := r.unreadableRows[digest]; found {
			return position, true
		}
	}
	return keyfile.Position{}, false
}

func (r repeatedSecrets) addReadableRow(row *keyfile.Row, now time.Time) {
	if r.byDigest[row.Key.Hash] == nil {
		r.link(row)
	}
	r.byDigest[row.Key.Hash].add(&listedRow{position: row.Position, keyLimits: limitsOfRow(row, now)})
}

func (r repeatedSecrets) addUnreadableRow(row *keyfile.Row, readable *bloomFilter) {
	for digest := range row.PossibleDigests() {
		if _, found := r.unreadableRows[digest]; !found && readable.mayHave(digest) {
			r.unreadableRows[digest] = row.Position
		}
	}
}

// digestSurvey is what the first reading of a file shows.
type digestSurvey struct {
	// readable has the digests of the rows that can be read.
	readable *bloomFilter
	// suspects has every digest that is repeated among those rows, and a few that are not.
	suspects          map[string]bool
	hasUnreadableRows bool
	hasPlainSecrets   bool
}

func (s digestSurvey) mayBeRepeated(row *keyfile.Row) bool {
	return row.Err == nil && slices.ContainsFunc(row.Digests(), func(digest string) bool { return s.suspects[digest] })
}

func (j *importJob) surveyDigests() digestSurvey {
	survey := digestSurvey{readable: newBloomFilter(), suspects: map[string]bool{}}
	for row := range j.rowsBeforeError() {
		if row.Err != nil {
			survey.hasUnreadableRows = true
			continue
		}
		survey.hasPlainSecrets = survey.hasPlainSecrets || row.Secret != ""
		for _, digest := range row.Digests() {
			if survey.readable.add(digest) {
				survey.suspects[digest] = true
			}
		}
	}
	return survey
}

// findRepeatedSecrets reads the file up to three times: to find the digests that may be repeated, to link them, and to compare the rows.
func (j *importJob) findRepeatedSecrets() repeatedSecrets {
	survey := j.surveyDigests()
	repeated := newRepeatedSecrets()
	if len(survey.suspects) == 0 && !survey.hasUnreadableRows {
		return repeated
	}

	// Only a row that has the secret itself can merge two groups.
	if len(survey.suspects) > 0 && survey.hasPlainSecrets {
		for row := range j.rowsBeforeError() {
			if survey.mayBeRepeated(row) {
				repeated.link(row)
			}
		}
	}

	for row := range j.rowsBeforeError() {
		if row.Err != nil {
			repeated.addUnreadableRow(row, survey.readable)
		} else if survey.mayBeRepeated(row) {
			repeated.addReadableRow(row, j.readOptions.Now)
		}
	}
	return repeated
}

// rowsBeforeError reads the file up to an error of the whole file. The passes that follow meet that error again and report it.
func (j *importJob) rowsBeforeError() iter.Seq[*keyfile.Row] {
	return func(yield func(*keyfile.Row) bool) {
		for row, err := range j.scanRows("Looking for repeated secrets") {
			if err != nil || !yield(&row) {
				return
			}
		}
	}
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
