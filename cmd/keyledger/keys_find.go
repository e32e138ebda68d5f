package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

var keyID = regexp.MustCompile(`^[0-9A-Za-z]{27}$`)

const maxSecretsInput = 16 << 20

// readSecrets returns the lines of standard input.
func (r *remote) readSecrets(ctx context.Context) (secrets []string, err error) {
	text, err := r.ReadHidden(ctx, "Secret: ", maxSecretsInput)
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(strings.TrimPrefix(line, "\ufeff")); line != "" {
			secrets = append(secrets, line)
		}
	}
	if err == nil && secrets == nil {
		err = errors.New("standard input has no secret")
	}
	return secrets, err
}

// oneArg returns the argument, or for "-" the one line of standard input.
func (r *remote) oneArg(ctx context.Context, arg string) (string, error) {
	if arg != "-" {
		return arg, nil
	}
	lines, err := r.readSecrets(ctx)
	if err != nil {
		return "", err
	} else if len(lines) > 1 {
		return "", fmt.Errorf("standard input must have one line, and has %d", len(lines))
	}
	return lines[0], nil
}

var errNoSuchKey = errors.New("no key has that id or secret")

// findKey takes an id or a secret. An imported secret may look like an id, so what is no key's id is tried as a secret.
func (r *remote) findKey(ctx context.Context, arg string) (key client.Key, err error) {
	if arg, err = r.oneArg(ctx, arg); err != nil {
		return key, err
	}
	if err = client.ErrNotFound; keyID.MatchString(arg) {
		key, err = r.Keys.Get(ctx, arg)
	}
	if errors.Is(err, client.ErrNotFound) {
		key, err = r.Keys.Lookup(ctx, arg)
	}
	if errors.Is(err, client.ErrNotFound) {
		err = errNoSuchKey
	}
	return key, err
}

// onKey calls change with the id of the key that arg names. Given an id, it needs no right to read keys.
func onKey[T any](ctx context.Context, r *remote, arg string, change func(id string) (T, error)) (result T, err error) {
	if arg, err = r.oneArg(ctx, arg); err != nil {
		return result, err
	}
	if keyID.MatchString(arg) {
		if result, err = change(arg); !errors.Is(err, client.ErrNotFound) {
			return result, err
		}
	}
	key, err := r.findKey(ctx, arg)
	if err != nil {
		return result, err
	}
	return change(key.ID)
}

// completeKeys offers the ids of the newest keys.
func (r *remote) completeKeys(cmd *cobra.Command, _ []string, typed string) (ids []cobra.Completion, _ cobra.ShellCompDirective) {
	const most = 100
	ctx, cancel := context.WithTimeout(cmd.Context(), 2*time.Second)
	defer cancel()
	if readVariables(cmd.Flags()) != nil || r.connect(cmd, client.WithRetries(0)) != nil {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	for key, err := range r.Keys.List(ctx, client.KeyFilter{}) {
		if err != nil || len(ids) == most {
			break
		} else if strings.HasPrefix(key.ID, typed) {
			ids = append(ids, cobra.CompletionWithDesc(key.ID, terminal.Safe(cmp.Or(key.Name, hint(key)))))
		}
	}
	return ids, cobra.ShellCompDirectiveNoFileComp
}
