package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
)

// maxBatchBytes limits how many bytes of the file go into one request. Even if JSON
// must escape every byte, the request then stays under the API's limit of 8 MiB.
const maxBatchBytes = 1 << 20

// importCounts is the last line of the JSON output of keys import.
type importCounts struct {
	Created  int64 `json:"created"`
	Existing int64 `json:"existing"`
	// Repeated is the part of Existing that counts the rows whose secret another row of the file has too.
	Repeated int64 `json:"repeated,omitzero"`
	Failed   int64 `json:"failed"`
	DryRun   bool  `json:"dry_run,omitzero"`
}

func (c *importCounts) addRepeat() {
	c.Existing++
	c.Repeated++
}

// badRowResult is the line of JSON output for a row that was not imported.
type badRowResult struct {
	keyfile.Position
	Error string `json:"error"`
}

// importJob holds what all passes over one file share.
type importJob struct {
	keys              client.Keys
	owners            client.Owners
	terminal          *terminal.Terminal
	actor             string
	defaultKeyspaceID string

	file            *importFile
	readOptions     keyfile.Options
	repeatedSecrets repeatedSecrets

	printedNotes map[string]bool
	// progress belongs to the pass that is running. It is nil before the first pass.
	progress *terminal.Progress
}

func newImportJob(o *keysImportOptions, file *importFile, readOptions keyfile.Options) *importJob {
	job := &importJob{
		keys:              o.client.Keys,
		owners:            o.client.Owners,
		terminal:          o.terminal,
		actor:             o.actor,
		defaultKeyspaceID: o.keyspaceID,
		file:              file,
		readOptions:       readOptions,
		printedNotes:      map[string]bool{},
	}
	job.readOptions.Note = job.noteOnce
	return job
}

// noteOnce prints a message unless the job has printed it before.
func (j *importJob) noteOnce(message string) {
	if j.printedNotes[message] {
		return
	}
	j.printedNotes[message] = true
	if j.progress != nil {
		j.progress.Clear()
	}
	j.terminal.Notef("%s", message)
}

// importPass reads the file and sends its rows to the service in batches.
type importPass struct {
	*importJob
	// counts accumulates over all calls of run. If its DryRun is set, the pass imports nothing.
	counts importCounts
	// maxBadRowsShown limits the bad rows that are printed as text. It is 0 for no limit.
	maxBadRowsShown int64

	// acceptedHashes has, for each repeated digest, the hash of a row that the service has accepted.
	// For a pipe, it has every digest of the current batch.
	acceptedHashes map[string]schemeHash
	// hasOverruledRows is true if a row is waiting for countOverruledRows.
	hasOverruledRows bool
	// limitsAfterCommands has, by id, the limits that each key will have once the user has run the commands suggested so far.
	limitsAfterCommands map[string]keyLimits
}

func newImportPass(job *importJob, dryRun bool) *importPass {
	return &importPass{
		importJob:           job,
		counts:              importCounts{DryRun: dryRun},
		acceptedHashes:      map[string]schemeHash{},
		limitsAfterCommands: map[string]keyLimits{},
	}
}

// runOnAllRows sends the whole file in its own order.
func (p *importPass) runOnAllRows(ctx context.Context, progressLabel string) error {
	if err := p.run(ctx, progressLabel, allRows); err != nil {
		return err
	}
	return explainInterrupt(ctx, p.countOverruledRows())
}

// run reads the whole file once, and sends the rows that the filter selects.
func (p *importPass) run(ctx context.Context, progressLabel string, filter rowFilter) error {
	p.progress = p.terminal.NewProgress(progressLabel, p.file.size)
	defer p.progress.Clear()

	return explainInterrupt(ctx, p.sendInBatches(ctx, filter))
}

// explainInterrupt replaces the errors that an interrupt causes, such as "file already closed", which would only confuse the user.
func explainInterrupt(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return errors.New("interrupted")
	}
	return err
}

func (p *importPass) sendInBatches(ctx context.Context, filter rowFilter) error {
	reader := p.file.newReader()
	var batch []keyfile.Row
	batchBytes := 0
	for row, err := range keyfile.Read(reader, p.readOptions) {
		if err != nil {
			return fmt.Errorf("%s: %w", p.file.name, err)
		}
		if !filter(row) {
			continue
		}

		if len(batch) == client.MaxBatch || batchBytes+row.Size > maxBatchBytes {
			if err := p.processBatch(ctx, batch); err != nil {
				return err
			}
			batch = batch[:0]
			batchBytes = 0
			p.progress.Update(reader.bytesRead, terminal.FormatCount(p.counts.Created+p.counts.Existing, "key"))
		}

		if row.Key.KeyspaceID == "" && !row.Key.AllKeyspaces {
			row.Key.KeyspaceID = p.defaultKeyspaceID
		}
		batch = append(batch, row)
		batchBytes += row.Size
	}
	return p.processBatch(ctx, batch)
}

// processBatch sends the rows that could be read, and then reports all of the batch's bad rows in the file's order.
func (p *importPass) processBatch(ctx context.Context, batch []keyfile.Row) error {
	if !p.file.isRereadable() {
		clear(p.acceptedHashes)
	}
	rows := p.rowsToSend(batch)
	if err := p.importOwners(ctx, rows); err != nil {
		return err
	}
	rows = slices.DeleteFunc(rows, func(row *keyfile.Row) bool { return row.Err != nil })
	if len(rows) > 0 {
		if err := p.sendRows(ctx, rows); err != nil {
			return err
		}
	}

	for _, row := range batch {
		if row.Err == nil {
			continue
		}
		if err := p.reportBadRow(row); err != nil {
			return err
		}
	}
	return nil
}

// sendRows imports the rows in one request. It sets Err in each row that turns out to be bad.
func (p *importPass) sendRows(ctx context.Context, rows []*keyfile.Row) error {
	links := p.linksFor(rows)
	for _, row := range rows {
		links.useCommonHash(row)
	}

	// The digests are taken first, because adoptExistingHashes may replace a row's hash.
	digests := make([][]string, len(rows))
	for i, row := range rows {
		digests[i] = row.Digests()
	}
	if err := p.adoptExistingHashes(ctx, rows); err != nil {
		return fmt.Errorf("%s: from line %d: %w", p.file.name, rows[0].Line, err)
	}

	request := client.Import{DryRun: p.counts.DryRun}
	for _, row := range rows {
		request.Keys = append(request.Keys, row.Key)
	}

	report, err := p.keys.Import(ctx, request, client.Actor(p.actor))
	if err != nil {
		return fmt.Errorf("%s: from line %d: %w%s", p.file.name, rows[0].Line, err, lastUseAdvice(err, rows))
	}
	if len(report.Results) != len(rows) {
		return fmt.Errorf("%s: from line %d: the service did not report on each row", p.file.name, rows[0].Line)
	}

	// The rows are counted also if the comparison fails, because their keys have been imported.
	err = p.compareWithExistingKeys(ctx, p.markRefusedRows(rows, report.Results))
	for i, row := range rows {
		switch status := report.Results[i].Status; {
		case row.Err == nil:
			p.countAcceptedRow(row, digests[i], status == "existing")
		case status == "created":
			// The row is bad because of a key of another hash scheme, but it has a key of its own too.
			p.counts.Created++
		}
	}
	return err
}

// markRefusedRows sets Err in each row that the service has refused. It returns the accepted rows that stop, limit or restrict their key.
func (p *importPass) markRefusedRows(rows []*keyfile.Row, results []client.ImportResult) []sentRow {
	var rowsToCompare []sentRow
	for i, result := range results {
		row := rows[i]
		if result.Error != nil {
			row.Err = p.redactRowError(result.Error, row)
			continue
		}
		if limitsOfRow(row, p.readOptions.Now).isUnlimited() {
			continue
		}

		sent := sentRow{row: row, existed: result.Status == "existing"}
		if sent.existed && result.ID != "" {
			sent.keyIDs = []string{result.ID}
		}
		rowsToCompare = append(rowsToCompare, sent)
	}
	return rowsToCompare
}

// lastUseAdvice says how to import without last_used_at, which a cluster refuses until every node is upgraded.
// It returns "" for any other error.
func lastUseAdvice(err error, rows []*keyfile.Row) string {
	needsUpgrade := strings.Contains(err.Error(), "last_used_at") || strings.Contains(err.Error(), "log format")
	if !needsUpgrade || !slices.ContainsFunc(rows, func(row *keyfile.Row) bool { return !row.Key.LastUsedAt.IsZero() }) {
		return ""
	}
	return "\nThe time of a key's last use can be imported only after every node is upgraded. " +
		"To import the keys without that time, pass --skip with the name of its column, such as --skip last_used_at."
}

// reportBadRow counts a row as failed, and prints its error.
func (p *importPass) reportBadRow(row keyfile.Row) error {
	p.counts.Failed++
	p.progress.Clear()

	message := domain.MaskSecrets(row.Err.Error())
	if p.terminal.JSON {
		return p.terminal.PrintResult(badRowResult{Position: row.Position, Error: message}, "")
	}
	if p.maxBadRowsShown == 0 || p.counts.Failed <= p.maxBadRowsShown {
		p.terminal.Notef("%s: %s: %s", p.file.name, row.Where(), message)
	}
	return nil
}
