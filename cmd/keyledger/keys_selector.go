package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/domain"
)

// keySelector holds the flags with which keys list and keys export select keys.
type keySelector struct {
	filter   client.KeyFilter
	statuses []string
	// limit is the largest number of keys to select. It is 0 for no limit.
	limit uint
}

func (s *keySelector) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&s.statuses, "status", nil, "only keys with this `status`: active, disabled, expired or revoked")
	flags.StringArrayVar(&s.filter.OwnerIDs, "owner", nil, "only keys of the owner with this `id`")
	flags.StringSliceVar(&s.filter.KeyspaceIDs, "keyspace", nil, "only keys in the keyspace with this `id`")
	flags.StringVar(&s.filter.Role, "role", "", "only keys with this role")
	flags.StringVar(&s.filter.CreatedBy, "created-by", "", "only keys created by the user or root key with this `id`")
	flags.StringVarP(&s.filter.Search, "search", "q", "", "only keys with this `text` in their name")
	flags.UintVarP(&s.limit, "limit", "L", 0, "stop after this many keys (default all)")
	addTimeFlag(cmd, &s.filter.UnusedSince, beforeNow, "unused-since",
		"only keys older than this and not used since: 90d, 2026-03-03 or RFC 3339")
	addTimeFlag(cmd, &s.filter.ExpiresBefore, afterNow, "expires-before",
		"only keys that expire before this: 30d, 2026-03-03 or RFC 3339")
	setFlagCompletions(cmd, "status", "active", "disabled", "expired", "revoked")
}

// checkFiltersHaveNoSecret refuses a filter with a generated secret in it, because filters are sent in the URL.
func checkFiltersHaveNoSecret(filters []string) error {
	for _, text := range filters {
		if len(domain.FindSecrets(text).Generated) > 0 {
			return errors.New(`a filter has a secret in it, and was not sent: to find the secret's key, pipe it to "keyledger keys get -"`)
		}
	}
	return nil
}

// forEach calls visit for each selected key. It returns the number of keys that it
// visited successfully, also when it returns an error.
func (s *keySelector) forEach(ctx context.Context, keys client.Keys, visit func(client.Key) error) (int64, error) {
	texts := []string{s.filter.Search, s.filter.Role, s.filter.CreatedBy}
	if err := checkFiltersHaveNoSecret(slices.Concat(texts, s.filter.OwnerIDs, s.filter.KeyspaceIDs, s.statuses)); err != nil {
		return 0, err
	}
	filter := s.filter
	for _, status := range s.statuses {
		filter.Statuses = append(filter.Statuses, client.Status(status))
	}

	var count int64
	for key, err := range keys.List(ctx, filter) {
		if err != nil {
			return count, err
		}
		if err := visit(key); err != nil {
			return count, err
		}
		count++
		if uint(count) == s.limit {
			break
		}
	}
	return count, nil
}
