// Package keyfile reads and writes files of keys, for `keyledger keys import` and
// `keyledger keys export`. Its memory does not grow with the file.
//
// [Read] accepts CSV and JSON Lines in the many forms that spreadsheets, databases
// and scripts save them in. It either yields the key that the file's author meant,
// or reports the line, the cause and the flag that settles the doubt. It checks only
// how a value is written. The service checks whether the value is allowed.
//
// Reading has three steps:
//
//  1. A recordReader splits the file into records, and each record into cells.
//  2. The first records show the file's conventions, such as the word that it writes for no value.
//  3. A keyBuilder turns the cells of each record into a key, with the help of those conventions.
//
// [Writer] writes CSV that is safe to open in a spreadsheet.
package keyfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"time"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/domain"
)

// These bound the sample, which is the records that are read before the first row is yielded.
const (
	maxSampleRecords = 1000
	maxSampleBytes   = 4 << 20
)

// Row is one row of a file. It has either a key or an error.
type Row struct {
	Position
	// Size is the row's length in bytes.
	Size int
	Key  client.ImportRow
	// Secret is set if the file has the secret, and not only its hash.
	Secret domain.Secret
	// Owner is set if the row gives the key's owner meta or rate limits.
	Owner *client.NewOwner
	// Err says why the row cannot be imported.
	Err error

	// unreadable is the record of a row that could not be read.
	unreadable *record
}

// IsRevoked reports whether the file says that the key is revoked.
func (r Row) IsRevoked() bool {
	return !r.Key.RevokedAt.IsZero()
}

// IsDisabled reports whether the file says that the key is disabled.
func (r Row) IsDisabled() bool {
	// Read sets Enabled only for a disabled key.
	return r.Key.Enabled != nil
}

// IsExpired reports whether the file says that the key has expired.
func (r Row) IsExpired(now time.Time) bool {
	return !r.Key.ExpiresAt.IsZero() && !r.Key.ExpiresAt.After(now)
}

// HasEnded reports whether the file says that the key is revoked, disabled or expired.
func (r Row) HasEnded(now time.Time) bool {
	return r.IsRevoked() || r.IsDisabled() || r.IsExpired(now)
}

// Read yields the rows of a CSV or JSON Lines file. A problem with one row is
// reported in [Row.Err], and reading continues. A problem with the whole file is
// yielded as an error, and ends the sequence.
func Read(file io.Reader, options Options) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		reader, err := newRowReader(file, &options)
		if err != nil {
			yield(Row{}, err)
			return
		}

		for {
			row, err := reader.next()
			if errors.Is(err, io.EOF) {
				return
			}
			if err != nil {
				yield(Row{}, err)
				return
			}
			if !yield(row, nil) {
				return
			}
		}
	}
}

// record is one row of a file, split into cells. It has either cells or an error.
type record struct {
	position Position
	size     int
	// cells and columns have the same length.
	cells   []cell
	columns []column
	// decimalComma is true if a comma in a number may be a decimal separator.
	decimalComma bool
	err          error
	// fragments has the pieces of text in a record that could not be split into cells.
	fragments []string
}

// recordReader reads the records of one kind of file.
type recordReader interface {
	// next returns io.EOF after the last record.
	next() (record, error)
}

// rowReader turns records into rows.
type rowReader struct {
	records     recordReader
	options     *Options
	conventions *conventions
	// sample has the records of the sample that next has not returned yet.
	sample []record
}

func newRowReader(file io.Reader, options *Options) (*rowReader, error) {
	if err := options.validate(); err != nil {
		return nil, err
	}
	conventions := newConventions()
	records, err := newRecordReader(file, options, conventions)
	if err != nil {
		return nil, err
	}

	sample, err := readSample(records)
	if err != nil {
		return nil, err
	}
	for _, record := range sample {
		conventions.learnFrom(record)
	}
	if err := checkSample(sample, options); err != nil {
		return nil, err
	}
	return &rowReader{records: records, options: options, conventions: conventions, sample: sample}, nil
}

func readSample(records recordReader) ([]record, error) {
	var sample []record
	size := 0
	for len(sample) < maxSampleRecords && size < maxSampleBytes {
		record, err := records.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		sample = append(sample, record)
		size += record.size
	}
	return sample, nil
}

// next returns io.EOF after the last row.
func (r *rowReader) next() (Row, error) {
	record, err := r.nextRecord()
	if err != nil {
		return Row{}, err
	}

	row := Row{Position: record.position, Size: record.size}
	if record.err != nil {
		row.Err, row.unreadable = record.err, &record
		return row, nil
	}
	builder := keyBuilder{options: r.options, conventions: r.conventions, record: record}
	if err := builder.build(); err != nil {
		row.Err, row.unreadable = err, &record
		return row, nil
	}
	row.Key = builder.key
	row.Secret = builder.credential.secret
	row.Owner = builder.owner
	return row, nil
}

func (r *rowReader) nextRecord() (record, error) {
	if len(r.sample) > 0 {
		first := r.sample[0]
		r.sample = r.sample[1:]
		return first, nil
	}

	next, err := r.records.next()
	if err != nil {
		return record{}, err
	}
	r.conventions.learnFrom(next)
	if err := r.conventions.checkEarlierRows(r.options); err != nil {
		return record{}, err
	}
	return next, nil
}

// startOfJSON matches a text that starts, after any comments, with an object or an array of objects.
var startOfJSON = regexp.MustCompile(`^(?:\s*` + commentPattern + `)*\s*(\{|\[\s*(\{|\]|$))`)

// newRecordReader tells JSON from a table by the file's first lines.
func newRecordReader(file io.Reader, options *Options, conventions *conventions) (recordReader, error) {
	mapper, err := newColumnMapper(options)
	if err != nil {
		return nil, err
	}
	lines, err := newLineReader(file, options)
	if err != nil {
		return nil, err
	}

	peeked, err := lines.peek(maxHeaderLine)
	if err != nil {
		return nil, err
	}
	firstLines := make([][]byte, len(peeked))
	for i, line := range peeked {
		firstLines[i] = tidyLine(line)
	}
	start := bytes.Join(firstLines, nil)
	if len(bytes.TrimSpace(start)) == 0 {
		return nil, errors.New("it is empty")
	}

	if startOfJSON.Match(start) {
		return &jsonReader{lines: lines, mapper: mapper, options: options}, nil
	}
	table, err := newCSVReader(lines, firstLines, mapper, options)
	if err != nil {
		return nil, err
	}
	conventions.learnFromHeader(table.header, string(peeked[table.header.line-1]))
	if err := conventions.checkFormat(options); err != nil {
		return nil, fmt.Errorf("line %d: %w", table.header.line, err)
	}
	return table, nil
}
