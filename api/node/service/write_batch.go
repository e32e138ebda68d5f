package service

import (
	"context"
	"slices"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
)

const (
	// maxBatchTime is the time after which a batch starts no further command. A command's weight is only
	// an estimate: a small request can be about a large key, which shows only once the key has been read.
	maxBatchTime = 10 * time.Millisecond
	// prefetchGroupSize is how many commands have their rows read together.
	prefetchGroupSize = 16
)

// runWrites runs commands in order, and returns how many it has run. The writer calls it under the log's lock.
//
// A client error undoes only the command that returned it. An internal error fails
// the batch, and unless the database is unavailable, the writer then runs each
// command again on its own.
func (s *Service) runWrites(ctx context.Context, log *eventstore.Tx, commands []*writeCommand) (int, error) {
	deadline := time.Now().Add(maxBatchTime)
	commandsRun := 0

	err := s.listingWriter.Write(ctx, log, func(session *listing.Session) error {
		for group := range slices.Chunk(commands, prefetchGroupSize) {
			if err := prefetchRows(ctx, session, group); err != nil {
				return err
			}
			for _, command := range group {
				if err := command.run(ctx, log, session); err != nil {
					return err
				}
				commandsRun++
				if time.Now().After(deadline) {
					return nil
				}
			}
		}
		return nil
	})
	return commandsRun, err
}

// run executes the command. It stores a client error in the command, and returns any other error.
func (c *writeCommand) run(ctx context.Context, log *eventstore.Tx, session *listing.Session) error {
	tx := &writeTx{Session: session, log: log, caller: c.caller, now: log.Now}
	err := tx.rollBackOnError(func() error { return c.execute(ctx, tx) })

	c.clientErr = domain.AsError(err)
	if c.clientErr != nil {
		return nil
	}
	return err
}

// prefetchRows loads the callers' root keys, and the keys and owners that the commands' options name.
func prefetchRows(ctx context.Context, session *listing.Session, commands []*writeCommand) error {
	var keyIDs []domain.ID
	ownersByOrg := map[domain.ID][]string{}
	for _, command := range commands {
		keyIDs = append(keyIDs, command.options.prefetchKeys...)
		keyIDs = append(keyIDs, command.caller.Actor.RootKey)

		org := command.caller.Org
		ownersByOrg[org] = append(ownersByOrg[org], command.options.prefetchOwners...)
	}

	for org, externalIDs := range ownersByOrg {
		if err := session.Owners.LoadByName(ctx, org, externalIDs...); err != nil {
			return err
		}
	}
	return session.Keys.Load(ctx, domain.Distinct(keyIDs)...)
}
