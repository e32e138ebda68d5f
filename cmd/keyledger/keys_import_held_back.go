package main

import (
	"fmt"
	"slices"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
)

// This file decides which rows of a repeated secret a pass sends, and accounts for the others.

// rowsToSend returns the rows that could be read, except those for whose secret the file has, or may have, a stricter row.
func (p *importPass) rowsToSend(batch []keyfile.Row) []*keyfile.Row {
	var rows []*keyfile.Row
	for i := range batch {
		row := &batch[i]
		if row.Err != nil {
			continue
		}

		overruling, err := p.repeatedSecrets.findReasonNotToSend(row, p.readOptions.Now)
		switch {
		case err != nil:
			row.Err = err
		case overruling != nil:
			p.hasOverruledRows = true
		default:
			rows = append(rows, row)
		}
	}
	return rows
}

// countAcceptedRow counts a row that the service has accepted. The digests are those that the row had before adoptExistingHashes.
func (p *importPass) countAcceptedRow(row *keyfile.Row, digests []string, existed bool) {
	hash := hashOfRow(row)
	isRepeat := false
	for _, digest := range digests {
		earlier, isKnown := p.acceptedHashes[digest]
		// A dry run does not know the keys of its earlier requests, so it reports their repeats as created.
		isRepeat = isRepeat || (isKnown && (existed || earlier == hash))
		if !p.file.isRereadable() || p.repeatedSecrets.byDigest[digest] != nil {
			p.acceptedHashes[digest] = hash
		}
	}

	switch {
	case isRepeat:
		p.counts.addRepeat()
	case existed:
		p.counts.Existing++
	default:
		p.counts.Created++
	}
}

// countOverruledRows runs after all rows have been sent. An overruled row is a
// repeat if a stricter row of its secret was accepted, and a bad row otherwise.
func (p *importPass) countOverruledRows() error {
	if !p.hasOverruledRows {
		return nil
	}

	for row, err := range p.scanRows("Counting repeated secrets") {
		if err != nil {
			return fmt.Errorf("%s: %w", p.file.name, err)
		}
		if err := p.countIfOverruled(row); err != nil {
			return err
		}
	}
	return nil
}

func (p *importPass) countIfOverruled(row keyfile.Row) error {
	if row.Err != nil {
		return nil
	}
	// A row that has an error was reported with its batch.
	overruling, _ := p.repeatedSecrets.findReasonNotToSend(&row, p.readOptions.Now)
	if overruling == nil {
		return nil
	}

	if slices.ContainsFunc(overruling.digests, p.isAccepted) {
		p.counts.addRepeat()
		return nil
	}
	row.Err = fmt.Errorf("it is held back, because %s has the same secret, is stricter and is a bad row: see the error for %[1]s",
		overruling.chosen.position.Where())
	return p.reportBadRow(row)
}

func (p *importPass) isAccepted(digest string) bool {
	_, found := p.acceptedHashes[digest]
	return found
}
