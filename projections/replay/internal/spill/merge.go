package spill

import (
	"bufio"
	"bytes"
	"container/heap"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

// minReadBytes is the smallest size of a read from one run.
const minReadBytes = 4 << 10

// Each calls visit with every record, in order. visit must not keep the slices, because they are reused.
func (s *Sorter) Each(ctx context.Context, visit func(key, value []byte) error) error {
	if err := s.writeRun(); err != nil {
		return err
	}
	// The runs' read buffers take the place of the sorter's own buffer.
	s.buffer = nil
	s.spans = nil
	runs, err := s.openRuns()
	if err != nil {
		return err
	}

	// A value can be large, so only the value that is being visited is in memory.
	var value []byte
	for len(runs) > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		first := runs[0]
		value, err = readField(first.reader, value)
		if err != nil {
			return readError(err)
		}
		if err := visit(first.key, value); err != nil {
			return err
		}

		first.key, err = readField(first.reader, first.key)
		switch {
		case errors.Is(err, io.EOF):
			heap.Pop(&runs)
		case err != nil:
			return readError(err)
		default:
			heap.Fix(&runs, 0)
		}
	}
	return nil
}

func (s *Sorter) openRuns() (runHeap, error) {
	var runs runHeap
	var start int64
	for number, end := range s.runEnds {
		readBytes := min(max(s.maxBufferBytes/len(s.runEnds), minReadBytes), ioBufferBytes)
		reader := bufio.NewReaderSize(io.NewSectionReader(&s.file, start, end-start), readBytes)
		key, err := readField(reader, nil)
		if err != nil {
			return nil, readError(err)
		}
		heap.Push(&runs, &run{number: number, reader: reader, key: key})
		start = end
	}
	return runs, nil
}

// readField reads what appendField wrote. It reuses buffer.
func readField(reader *bufio.Reader, buffer []byte) ([]byte, error) {
	length, err := binary.ReadUvarint(reader)
	if err != nil {
		return nil, err
	}
	buffer = slices.Grow(buffer[:0], int(length))[:length]
	_, err = io.ReadFull(reader, buffer)
	return buffer, err
}

// run is a sorted part of the file that is being merged.
type run struct {
	number int
	// key is the key of the run's next record, and reader is at that record's value.
	key    []byte
	reader *bufio.Reader
}

// runHeap implements heap.Interface. Its first run has the record that comes next.
type runHeap []*run

func (h runHeap) Len() int      { return len(h) }
func (h runHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *runHeap) Push(r any)   { *h = append(*h, r.(*run)) }

func (h runHeap) Less(i, j int) bool {
	if order := bytes.Compare(h[i].key, h[j].key); order != 0 {
		return order < 0
	}
	return h[i].number < h[j].number
}

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
