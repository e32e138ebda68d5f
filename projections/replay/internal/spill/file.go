// Package spill holds more records than fit in memory. A [Sorter] sorts them, and a [Table] finds them by key.
//
// Both move their records to a temporary file, which only the current user may read. The file is
// unlinked before anything is written to it, so nothing is left behind however the process ends.
package spill

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
)

// file is a sequence of bytes that can be appended to and read. A small one needs no disk.
type file struct {
	maxMemoryBytes int
	// memory has the bytes until there are too many. From then on, disk has all of them.
	memory []byte
	disk   *os.File
	size   int64
}

func (f *file) Write(data []byte) (int, error) {
	if f.disk == nil && len(f.memory)+len(data) <= f.maxMemoryBytes {
		f.memory = append(f.memory, data...)
		f.size += int64(len(data))
		return len(data), nil
	}

	if f.disk == nil {
		if err := f.moveToDisk(); err != nil {
			return 0, writeError(err)
		}
	}
	n, err := f.disk.Write(data)
	f.size += int64(n)
	if err != nil {
		return n, writeError(err)
	}
	return n, nil
}

func (f *file) moveToDisk() error {
	disk, err := os.CreateTemp("", "keyledger-") // CreateTemp sets the mode 0600.
	if err != nil {
		return err
	}
	f.disk = disk
	if err := os.Remove(disk.Name()); err != nil {
		return err
	}

	_, err = disk.Write(f.memory)
	f.memory = nil
	return err
}

func (f *file) ReadAt(buffer []byte, offset int64) (int, error) {
	if f.disk == nil {
		return bytes.NewReader(f.memory).ReadAt(buffer, offset)
	}
	return f.disk.ReadAt(buffer, offset)
}

func (f *file) close() {
	if f.disk != nil {
		_ = f.disk.Close() // Nobody reads the file again, so a failure loses nothing.
	}
	f.memory = nil
}

func writeError(err error) error {
	return fmt.Errorf("write a temporary file (set TMPDIR to a writable folder with enough space): %w", err)
}

func readError(err error) error {
	return fmt.Errorf("read a temporary file: %w", err)
}

// appendField appends a key or a value, after its length. A record is its key followed by its value.
func appendField(buffer, field []byte) []byte {
	buffer = binary.AppendUvarint(buffer, uint64(len(field)))
	return append(buffer, field...)
}

// cutField returns the field at the start of buffer, and the bytes after that field.
func cutField(buffer []byte) (field, rest []byte) {
	length, prefixLength := binary.Uvarint(buffer)
	buffer = buffer[prefixLength:]
	return buffer[:length], buffer[length:]
}
