package keyfile

import (
	"encoding/csv"
	"fmt"
	"io"
)

// CSVWriter writes a header and rows. The caller must pass each cell that has a user's text through [EscapeCell].
type CSVWriter struct {
	csv *csv.Writer
}

// NewCSVWriter starts a file with its header. The caller must call [CSVWriter.Flush] after the last row.
func NewCSVWriter(w io.Writer, titles []string) CSVWriter {
	writer := csv.NewWriter(w)
	_ = writer.Write(titles) // The csv.Writer remembers an error, and Flush returns it.
	return CSVWriter{csv: writer}
}

// WriteCells adds a row.
func (w CSVWriter) WriteCells(cells []string) error {
	if err := w.csv.Write(cells); err != nil {
		return fmt.Errorf("write the CSV: %w", err)
	}
	return nil
}

// Flush writes the buffered rows.
func (w CSVWriter) Flush() error {
	w.csv.Flush()
	if err := w.csv.Error(); err != nil {
		return fmt.Errorf("write the CSV: %w", err)
	}
	return nil
}
