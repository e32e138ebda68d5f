package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/mod/sumdb/note"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
)

const signingKeyFile = "checkpoint.key"

type signedCheckpoint struct {
	ledgerSummary
	Checkpoint  string `json:"checkpoint"`
	VerifierKey string `json:"verifier_key"`
}

func auditCheckpointCommand() *cobra.Command {
	var a auditRun
	var keyPath string
	cmd := a.checking(&cobra.Command{
		Use:     "checkpoint",
		Short:   "Verify the logs, and sign where they end, to be kept elsewhere",
		Example: "  keyledger audit checkpoint > march.checkpoint",
	}, func(cmd *cobra.Command, _ []string) error {
		return a.withLedger(cmd, eventstore.SecretParts, func(ctx context.Context, l *audit.Ledger) error {
			key, err := ensureSigningKey(a.Terminal, cmp.Or(keyPath, filepath.Join(a.dataDir, signingKeyFile)))
			if err != nil {
				return err
			}
			if err := l.Walk(ctx); err != nil {
				return err
			}
			signed, err := l.Checkpoint().Sign(key)
			if err != nil {
				return err
			}
			a.Note("Verifier key: %s", key.Verifier)
			return a.Result(signedCheckpoint{summarize(l), string(signed), key.Verifier}, strings.TrimSuffix(string(signed), "\n"))
		})
	})
	cmd.Flags().StringVar(&keyPath, "signing-key-file", "", "the key that signs, made on first use (default "+signingKeyFile+" in the data directory)")
	return cmd
}

func ensureSigningKey(t *terminal.Terminal, path string) (audit.SigningKey, error) {
	key, err := readSigningKey(path)
	if !errors.Is(err, os.ErrNotExist) {
		return key, err
	}
	text, err := audit.NewSigningKey()
	if err != nil {
		return key, err
	}
	// A link, unlike a rename, never replaces the key that another run has just made.
	err = writePrivately(path, os.Link, func(out io.Writer) error {
		_, err := fmt.Fprintln(out, text)
		return err
	})
	if err == nil {
		t.Note("Made a signing key in %s. Keep it from whoever can write to the database.", path)
	} else if !errors.Is(err, os.ErrExist) {
		return key, fmt.Errorf("cannot keep a signing key: %w; choose its place with --signing-key-file", err)
	}
	return readSigningKey(path)
}

func readSigningKey(path string) (audit.SigningKey, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return audit.SigningKey{}, err
	}
	key, err := audit.ParseSigningKey(string(text))
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return key, err
}

func openCheckpoints(paths []string, verifierKey, dataDir string) ([]audit.Checkpoint, error) {
	if len(paths) == 0 {
		return nil, nil
	}
	if verifierKey == "" {
		key, err := readSigningKey(filepath.Join(dataDir, signingKeyFile))
		if err != nil {
			return nil, fmt.Errorf("--checkpoint needs --verifier-key, as `keyledger audit checkpoint` printed it: %w", err)
		}
		verifierKey = key.Verifier
	}
	verifier, err := note.NewVerifier(strings.TrimSpace(verifierKey))
	if err != nil {
		return nil, errors.New("--verifier-key must be as `keyledger audit checkpoint` printed it: keyledger+<8 hex digits>+<base64>")
	}
	checkpoints := make([]audit.Checkpoint, len(paths))
	for i, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return nil, fmt.Errorf("--checkpoint: %w", err)
		}
		checkpoints[i], err = audit.OpenCheckpoint(file, verifier)
		if err = cmp.Or(err, file.Close()); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	return checkpoints, nil
}
