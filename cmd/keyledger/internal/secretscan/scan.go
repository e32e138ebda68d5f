// Package secretscan finds the secrets that Keyledger generated, in files and
// streams of any size. Its memory does not grow with a file or with a line.
package secretscan

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/keyledger/keyledger/domain"
)

const (
	// maxPieceBytes is how much of a long line is searched at a time.
	maxPieceBytes = 64 << 10
	// overlapBytes is the end of a piece that also starts the next piece. It has room for the longest secret, escaped.
	overlapBytes = 8 * domain.MaxSecretBytes
	// minAlphanumericRun is how many letters and digits in a row make a piece worth searching.
	// A secret has at least 33, so an escape or an invisible character in it still leaves this many.
	minAlphanumericRun = 16
)

// commitPattern matches the line with which git log starts each commit, with or without a color.
var commitPattern = regexp.MustCompile(`^(?:\x1b\[[0-9;]*m)?commit ([0-9a-f]{40,64})\b`)

// Finding is one secret on one line.
type Finding struct {
	// Line counts from 1.
	Line int64
	// Commit is the commit that the line belongs to, if the text is the output of git log.
	Commit string
	// Readings has the secret once for each prefix that a way of decoding the line gives it. It is never empty.
	Readings []domain.GeneratedSecret
}

// Candidates returns the secret with each prefix that it may have, because the checksum does not cover the prefix.
func (f Finding) Candidates() []domain.Secret {
	var candidates []domain.Secret
	for _, reading := range f.Readings {
		candidates = append(candidates, reading.PrefixVariants()...)
	}
	// A crafted text can be longer than any secret, and a lookup would refuse its whole batch.
	return slices.DeleteFunc(domain.Distinct(candidates), func(candidate domain.Secret) bool { return candidate.Check("") != nil })
}

// Scan calls report for each secret in a stream, in order. It stops at report's first error.
// It returns [ErrCompressed] at the end of a stream in which it could not have seen every secret.
func Scan(stream io.Reader, report func(Finding) error) error {
	text, err := newTextReader(stream)
	if err != nil {
		return err
	}

	s := scanner{report: report, line: 1}
	for {
		chunk, readErr := text.next()
		if err := s.addChunk(chunk); err != nil {
			return err
		}
		if readErr == nil {
			continue
		}

		// A secret just before a failure is still reported.
		if err := s.searchPiece(); err != nil {
			return err
		}
		if !errors.Is(readErr, io.EOF) {
			return readErr
		}
		if text.isCompressed {
			return ErrCompressed
		}
		return nil
	}
}

// scanner splits a stream into lines, and a long line into overlapping pieces.
type scanner struct {
	report func(Finding) error
	line   int64
	commit string
	// piece is the part of the current line that is searched next.
	piece []byte
	// previous has the secrets in the line's previous piece, by their bodies.
	previous map[string][]domain.GeneratedSecret
	// afterCR means that the last byte was a carriage return, so a line feed now ends no further line.
	afterCR bool
}

func (s *scanner) addChunk(chunk []byte) error {
	for _, c := range chunk {
		var err error
		switch {
		case c == 0:
			// Without its zero bytes, ASCII in UTF-16 or UTF-32 is plain ASCII, also in the middle of a binary file.
			continue
		case c == '\n' && s.afterCR:
		case c == '\n' || c == '\r':
			err = s.endLine()
		case len(s.piece) < maxPieceBytes:
			s.piece = append(s.piece, c)
		default:
			err = s.searchPiece()
			s.piece = append(s.piece[:0], s.piece[maxPieceBytes-overlapBytes:]...)
			s.piece = append(s.piece, c)
		}
		if err != nil {
			return err
		}
		s.afterCR = c == '\r'
	}
	return nil
}

func (s *scanner) endLine() error {
	if err := s.searchPiece(); err != nil {
		return err
	}
	if bytes.HasPrefix(s.piece, []byte("commit ")) || bytes.HasPrefix(s.piece, []byte("\x1b[")) {
		if match := commitPattern.FindSubmatch(s.piece); match != nil {
			s.commit = string(match[1])
		}
	}
	s.line++
	s.piece = s.piece[:0]
	s.previous = nil
	return nil
}

// searchPiece reports the secrets in the piece, except for those that the previous piece had too.
func (s *scanner) searchPiece() error {
	previous := s.previous
	s.previous = nil
	if !hasAlphanumericRun(s.piece) {
		return nil
	}
	secrets := domain.FindGeneratedSecrets(string(s.piece))
	if len(secrets) == 0 {
		return nil
	}

	var bodies []string
	s.previous = map[string][]domain.GeneratedSecret{}
	for _, secret := range secrets {
		// A finding must not keep the whole piece in memory.
		secret.Secret = domain.Secret(strings.Clone(string(secret.Secret)))
		bodies = append(bodies, secret.Body())
		s.previous[secret.Body()] = append(s.previous[secret.Body()], secret)
	}

	for _, body := range domain.Distinct(bodies) {
		if isRepeat(s.previous[body], previous[body]) {
			continue
		}
		if err := s.report(Finding{Line: s.line, Commit: s.commit, Readings: s.previous[body]}); err != nil {
			return err
		}
	}
	return nil
}

// isRepeat reports whether each reading of a secret was seen before. The start of a piece may have cut a prefix short.
func isRepeat(readings, earlier []domain.GeneratedSecret) bool {
	for _, reading := range readings {
		endsWithReading := func(seen domain.GeneratedSecret) bool {
			return strings.HasSuffix(string(seen.Secret), string(reading.Secret))
		}
		if !slices.ContainsFunc(earlier, endsWithReading) {
			return false
		}
	}
	return true
}

// hasAlphanumericRun is a quick test that spares most lines, and nearly all binary data, the search.
func hasAlphanumericRun(piece []byte) bool {
	run := 0
	for _, c := range piece {
		if ('0' <= c && c <= '9') || ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') {
			run++
		} else {
			run = 0
		}
		if run == minAlphanumericRun {
			return true
		}
	}
	return false
}
