// Package keyfile reads files of keys as people save them, and writes CSV that
// is safe in a spreadsheet. It holds one row at a time.
//
// A file gives the keys that its author meant, or an error with the line and
// the cause. The package judges spelling only: the service judges the values.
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
)

// Options settle what a file leaves open.
type Options struct {
	// Map gives the field of a column, and Skip names columns to leave out.
	Map  map[string]string
	Skip []string
	// Encoding is a name such as windows-1251. By default the file's bytes decide.
	Encoding string
	// Zone is that of times that name none. Without it they are refused.
	Zone *time.Location
	// DateOrder is dmy or mdy. Without it 03/04/2026 is refused.
	DateOrder string
	// Now is the time of the import.
	Now time.Time
	// Note is told what was assumed or left out, perhaps many times over.
	Note func(string)
}

// Row is a key, or else why its line gives none.
type Row struct {
	Line int
	// Size is the row's length in the file.
	Size int
	Key  client.ImportRow
	Bad  error
}

// Dead reports whether the file says that the key is revoked or disabled.
func (r Row) Dead() bool { return !r.Key.RevokedAt.IsZero() || r.Key.Enabled != nil }

var startOfJSON = regexp.MustCompile(`^(?:\s*` + remark + `)*\s*(\{|\[\s*(\{|\]|$))`)

// Read yields the rows of a CSV or JSON Lines file. After a bad row it goes on. An error ends it.
func Read(file io.Reader, o Options) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		next, err := open(file, &o)
		for err == nil {
			var row Row
			if row, err = next(); err == nil && !yield(row, nil) {
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(Row{}, err)
		}
	}
}

func open(file io.Reader, o *Options) (next func() (Row, error), err error) {
	if o.DateOrder != "" && o.DateOrder != "dmy" && o.DateOrder != "mdy" {
		return nil, fmt.Errorf("--date-order must be dmy or mdy, got %q", o.DateOrder)
	}
	names, err := newNaming(o)
	if err != nil {
		return nil, err
	}
	lines, err := newLines(file, o)
	if err != nil {
		return nil, err
	}
	head, err := lines.peek(maxTitleLines)
	if err != nil {
		return nil, err
	}
	switch start := bytes.Join(head, nil); {
	case len(bytes.TrimSpace(start)) == 0:
		return nil, errors.New("it is empty")
	case startOfJSON.Match(start):
		return (&objects{lines: lines, names: names, options: o}).next, nil
	}
	t, err := openTable(lines, head, names, o)
	return t.next, err
}
