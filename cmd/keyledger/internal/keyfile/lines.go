package keyfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const (
	// maxRow is more than the largest key that the service takes.
	maxRow     = 1 << 20
	bufferSize = 64 << 10
)

// packedStarts are the first bytes of zip (and so .xlsx), .xls and gzip.
var packedStarts = []string{"PK\x03\x04", "\xd0\xcf\x11\xe0", "\x1f\x8b"}

// lines is a file as lines of UTF-8 that each end in \n, however it was saved.
type lines struct {
	scanner *bufio.Scanner
	note    func(string)
	ahead   [][]byte
	// number is that of the last line taken.
	number int
}

func newLines(file io.Reader, o *Options) (*lines, error) {
	raw := bufio.NewReaderSize(file, bufferSize)
	start, err := raw.Peek(bufferSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if slices.ContainsFunc(packedStarts, func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) }) {
		return nil, errors.New("it is a workbook or an archive: save it as CSV, or unpack it")
	}
	saved := encodingOf(start)
	if o.Encoding != "" && saved == encoding.Nop {
		if saved, err = htmlindex.Get(o.Encoding); err != nil {
			return nil, fmt.Errorf("--encoding must be a name such as windows-1251 or shift_jis, got %q", o.Encoding)
		}
	}
	end := byte('\n')
	if !bytes.Contains(start, []byte("\n")) && bytes.Contains(start, []byte("\r")) {
		end = '\r'
	}
	scanner := bufio.NewScanner(transform.NewReader(raw, saved.NewDecoder()))
	scanner.Buffer(make([]byte, bufferSize), maxRow)
	scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if i := bytes.IndexByte(data, end); i >= 0 {
			return i + 1, data[:i], nil
		} else if atEOF && len(data) > 0 && scanner.Err() == nil {
			// After a failed read the rest is half a line, which may lack the cell that revokes it.
			return len(data), data, nil
		}
		return 0, nil, nil
	})
	return &lines{scanner: scanner, note: o.Note}, nil
}

// encodingOf knows UTF-16 with no byte-order mark by the NULs beside its ASCII.
func encodingOf(start []byte) encoding.Encoding {
	switch start = start[:min(len(start), 4)]; {
	case string(start) == "\xff\xfe\x00\x00" || string(start) == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case len(start) < 2:
	case string(start[:2]) == "\xff\xfe" || start[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case string(start[:2]) == "\xfe\xff" || start[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return encoding.Nop
}

// peek returns the next n lines, or as many as there are, without taking them.
func (l *lines) peek(n int) ([][]byte, error) {
	for len(l.ahead) < n && l.scanner.Scan() {
		// Files that were joined have a mark at each seam, and DOS ends a file with ^Z.
		line := bytes.TrimRight(bytes.TrimPrefix(l.scanner.Bytes(), []byte("\ufeff")), "\r\x1a")
		if !utf8.Valid(line) {
			l.note("Text that is not UTF-8 is read as Windows-1252. If it is something else, pass --encoding.")
			line, _ = charmap.Windows1252.NewDecoder().Bytes(line) // every byte has a character
		}
		l.ahead = append(l.ahead, append(slices.Clip(line), '\n'))
	}
	err := l.scanner.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		err = fmt.Errorf("line %d: it is longer than 1 MiB: put each key on a line of its own", l.number+len(l.ahead)+1)
	}
	return l.ahead, err
}

func (l *lines) next() ([]byte, error) {
	if len(l.ahead) == 0 {
		if _, err := l.peek(1); err != nil {
			return nil, err
		} else if len(l.ahead) == 0 {
			return nil, io.EOF
		}
	}
	line := l.ahead[0]
	l.ahead, l.number = l.ahead[1:], l.number+1
	return line, nil
}
