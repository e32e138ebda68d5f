package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
	"time"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/secretscan"
)

const (
	// scanBatchSize is how many findings are looked up together.
	scanBatchSize = 250
	// scanBatchWait is how long a finding waits for its batch to fill. The input may be a log that never ends.
	scanBatchWait = 200 * time.Millisecond
)

// scanItem is a secret that was found, or a path that was not searched. Exactly one of the last three fields is set.
type scanItem struct {
	path       string
	finding    *secretscan.Finding
	skippedFor string
	err        error
}

// scanSource reads the input of keys scan in a goroutine of its own, because a read of standard input cannot be interrupted.
type scanSource struct {
	stdin             io.Reader
	stdinMustHaveText bool
	// dataDir is nil if there is no data directory.
	dataDir fs.FileInfo

	items        chan scanItem
	stopped      <-chan struct{}
	scannedFiles atomic.Int64
}

func newScanSource(stdin io.Reader, dataDir string) *scanSource {
	info, _ := os.Stat(dataDir)
	return &scanSource{stdin: stdin, dataDir: info, items: make(chan scanItem, scanBatchSize)}
}

func (s *scanSource) start(ctx context.Context, paths []string) {
	s.stopped = ctx.Done()
	go func() {
		defer close(s.items)
		for _, path := range paths {
			if path != stdinArgument {
				secretscan.ScanPath(ctx, path, s.dataDir, s)
			} else if err := s.scanStdin(); err != nil {
				s.Failed(stdinArgument, err)
			}
		}
	}()
}

func (s *scanSource) scanStdin() error {
	stdin := bufio.NewReader(s.stdin)
	_, err := stdin.Peek(1)
	if errors.Is(err, io.EOF) && s.stdinMustHaveText {
		return errors.New(`it is empty: name a path such as ".", or "-" to accept an empty input`)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}

	if err := secretscan.Scan(stdin, func(finding secretscan.Finding) error { return s.Found(stdinArgument, finding) }); err != nil {
		return err
	}
	s.Scanned(stdinArgument)
	return nil
}

// nextBatch waits for the next items. more is false after the last item, and once ctx has ended.
func (s *scanSource) nextBatch(ctx context.Context) (batch []scanItem, more bool) {
	var waitedLongEnough <-chan time.Time
	for len(batch) < scanBatchSize {
		select {
		case item, open := <-s.items:
			if !open {
				return batch, false
			}
			if len(batch) == 0 {
				waitedLongEnough = time.After(scanBatchWait)
			}
			batch = append(batch, item)
		case <-waitedLongEnough:
			return batch, true
		case <-ctx.Done():
			return batch, false
		}
	}
	return batch, true
}

func (s *scanSource) send(item scanItem) error {
	select {
	case s.items <- item:
		return nil
	case <-s.stopped:
		return context.Canceled
	}
}

// Found implements [secretscan.Visitor].
func (s *scanSource) Found(path string, finding secretscan.Finding) error {
	return s.send(scanItem{path: path, finding: &finding})
}

// Scanned implements [secretscan.Visitor].
func (s *scanSource) Scanned(string) { s.scannedFiles.Add(1) }

// Skipped implements [secretscan.Visitor].
func (s *scanSource) Skipped(path, why string) { _ = s.send(scanItem{path: path, skippedFor: why}) }

// Failed implements [secretscan.Visitor].
func (s *scanSource) Failed(path string, err error) { _ = s.send(scanItem{path: path, err: err}) }
