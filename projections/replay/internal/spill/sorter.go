package spill

import (
	"bufio"
	"bytes"
	"cmp"
	"slices"
)

const (
	// ioBufferBytes is the size of a write, and the largest size of a read from one run.
	ioBufferBytes = 256 << 10
	// spanBytes is the memory that a span takes.
	spanBytes = 16
)

// Sorter sorts records by their keys. Records with equal keys keep the order in which they were added.
//
// It is an external merge sort. Whenever its buffer is full, it sorts the buffer and appends it to a
// file as one run. [Sorter.Each] merges the runs.
type Sorter struct {
	maxBufferBytes int
	buffer         []byte
	spans          []span

	file file
	// runEnds has the offset in the file at which each run ends.
	runEnds []int64
}

// span says where a record is in the buffer, and where its key is.
type span struct{ start, keyStart, keyEnd, end uint32 }

// NewSorter returns a sorter whose buffer takes about bufferBytes. The caller must close it.
func NewSorter(bufferBytes int) *Sorter {
	return &Sorter{maxBufferBytes: bufferBytes, file: file{maxMemoryBytes: bufferBytes / 4}}
}

// Add copies a record into the sorter.
func (s *Sorter) Add(key, value []byte) error {
	start := len(s.buffer)
	s.buffer = appendField(s.buffer, key)
	keyEnd := len(s.buffer)
	s.buffer = appendField(s.buffer, value)
	s.spans = append(s.spans, span{uint32(start), uint32(keyEnd - len(key)), uint32(keyEnd), uint32(len(s.buffer))})

	if len(s.buffer)+len(s.spans)*spanBytes < s.maxBufferBytes {
		return nil
	}
	return s.writeRun()
}

func (s *Sorter) writeRun() error {
	if len(s.spans) == 0 {
		return nil
	}
	slices.SortFunc(s.spans, func(a, b span) int {
		order := bytes.Compare(s.buffer[a.keyStart:a.keyEnd], s.buffer[b.keyStart:b.keyEnd])
		return cmp.Or(order, cmp.Compare(a.start, b.start))
	})

	writer := bufio.NewWriterSize(&s.file, min(len(s.buffer), ioBufferBytes))
	for _, record := range s.spans {
		if _, err := writer.Write(s.buffer[record.start:record.end]); err != nil {
			return err
		}
	}
	if err := writer.Flush(); err != nil {
		return err
	}

	s.runEnds = append(s.runEnds, s.file.size)
	s.buffer = s.buffer[:0]
	s.spans = s.spans[:0]
	return nil
}

// Close frees the sorter's file. It may be called more than once.
func (s *Sorter) Close() {
	s.file.close()
}
