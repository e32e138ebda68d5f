package spill

import (
	"slices"
	"strings"
)

// blockBytes is the size of a table's block, unless the block is a single larger record.
const blockBytes = 4 << 10

// Table finds a record by its key. It keeps its records in blocks in a file, and only the first key of each block in memory.
type Table struct {
	file   file
	blocks []block
	// unwritten has the records of the last block.
	unwritten  []byte
	readBuffer []byte
}

type block struct {
	firstKey string
	offset   int64
}

// NewTable returns a table that needs no file until it has maxMemoryBytes of records. The caller must close it.
func NewTable(maxMemoryBytes int) *Table {
	return &Table{file: file{maxMemoryBytes: maxMemoryBytes}}
}

// Add copies a record into the table. Its key must be greater than every earlier key.
func (t *Table) Add(key string, value []byte) error {
	if len(t.unwritten)+len(key)+len(value) > blockBytes {
		if _, err := t.file.Write(t.unwritten); err != nil {
			return err
		}
		t.unwritten = t.unwritten[:0]
	}

	if len(t.unwritten) == 0 {
		t.blocks = append(t.blocks, block{firstKey: strings.Clone(key), offset: t.file.size})
	}
	t.unwritten = appendField(t.unwritten, []byte(key))
	t.unwritten = appendField(t.unwritten, value)
	return nil
}

// Get returns the value for a key, or nil if there is none. The next call overwrites the value.
func (t *Table) Get(key string) ([]byte, error) {
	i, isFirstKey := slices.BinarySearchFunc(t.blocks, key, func(b block, key string) int { return strings.Compare(b.firstKey, key) })
	if !isFirstKey {
		i--
	}
	if i < 0 {
		return nil, nil
	}

	records, err := t.readBlock(i)
	if err != nil {
		return nil, err
	}
	for len(records) > 0 {
		var recordKey, value []byte
		recordKey, records = cutField(records)
		value, records = cutField(records)
		if string(recordKey) == key {
			return value, nil
		}
	}
	return nil, nil
}

func (t *Table) readBlock(i int) ([]byte, error) {
	if i == len(t.blocks)-1 {
		return t.unwritten, nil
	}
	size := int(t.blocks[i+1].offset - t.blocks[i].offset)
	t.readBuffer = slices.Grow(t.readBuffer[:0], size)[:size]
	if _, err := t.file.ReadAt(t.readBuffer, t.blocks[i].offset); err != nil {
		return nil, readError(err)
	}
	return t.readBuffer, nil
}

// Close frees the table's file.
func (t *Table) Close() {
	t.file.close()
}
