package service

import (
	"context"

	"github.com/keyledger/keyledger/api/node/internal/portalstore"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

// DeleteOwnerMode says what DeleteOwner does to the owner's keys and private data.
type DeleteOwnerMode int

const (
	// RevokeOwnerKeys revokes the owner's keys, and keeps the record of who owned them.
	RevokeOwnerKeys DeleteOwnerMode = iota
	// EraseOwnerAndKeys revokes the owner's keys, and erases the private data of the owner and of the keys.
	EraseOwnerAndKeys
	// EraseOwnerKeepKeys erases only the owner. Its keys keep working, and then belong to the organization.
	EraseOwnerKeepKeys
)

// deletedOwner is the result of the write that deletes an owner.
type deletedOwner struct {
	Owner domain.ID `json:"Owner"`
	// PendingCascade is the cascade that still has keys to erase, if there is one.
	PendingCascade domain.ID `json:"Unfinished"`
}

// DeleteOwner deletes an owner, and returns its Keyledger id.
// With EraseOwnerAndKeys, it also accepts an owner that is already deleted.
func (s *Service) DeleteOwner(ctx context.Context, caller Caller, ownerID string, mode DeleteOwnerMode) (domain.ID, error) {
	if err := caller.Require(domain.WriteOwners, domain.WholeOrganization); err != nil {
		return "", err
	}
	err := s.countBeforeLock(ctx, &caller, func(session *listing.Session) (domain.KeySelector, error) {
		owner, err := findOwnerIncludingDeleted(ctx, session, caller.Org, ownerID)
		return domain.KeySelector{Owner: owner.ID}, err
	})
	if err != nil {
		return "", err
	}

	decide := func(ctx context.Context, tx *writeTx) (deletedOwner, error) {
		return tx.deleteOwner(ctx, ownerID, mode)
	}
	options := writeOptions{urgent: true, weight: weightOfEvents(backgroundBatchSize)}
	deleted, err := commit(ctx, s, caller, options, decide)
	if err != nil {
		return "", err
	}

	// A cascade revokes all its keys at once, but erases them only batch by batch.
	if deleted.PendingCascade != "" {
		s.tryToFinishCascade(ctx, caller.Org, deleted.PendingCascade)
	}
	return deleted.Owner, nil
}

func (tx *writeTx) deleteOwner(ctx context.Context, ownerID string, mode DeleteOwnerMode) (deletedOwner, error) {
	revokeKeys := mode != EraseOwnerKeepKeys
	eraseKeys := mode == EraseOwnerAndKeys
	eraseOwner := mode != RevokeOwnerKeys

	find := findOwner
	if eraseKeys {
		find = findOwnerIncludingDeleted
	}
	owner, err := find(ctx, tx.Session, tx.caller.Org, ownerID)
	if err != nil {
		return deletedOwner{}, err
	}
	if err := tx.checkIfMatch(domain.KindOwner, owner.Version); err != nil {
		return deletedOwner{}, err
	}

	if eraseKeys {
		if err := tx.eraseCascadeReasons(ctx, owner.ID); err != nil {
			return deletedOwner{}, err
		}
	}

	result := deletedOwner{Owner: owner.ID}
	if revokeKeys {
		started := &domain.CascadeStarted{KeySelector: domain.KeySelector{Owner: owner.ID}, Erase: eraseKeys}
		cascade, err := tx.startCascade(ctx, started)
		if err != nil {
			return deletedOwner{}, err
		}
		if cascade.Erase && !cascade.Finished {
			result.PendingCascade = cascade.ID
		}
	}

	if _, err := recordEvents(tx, tx.Owners, owner, owner.Delete(eraseOwner)...); err != nil {
		return deletedOwner{}, err
	}
	// A session's title can name the customer. This is the last step, because a refusal would not undo it.
	if err := portalstore.DeleteOfOwner(ctx, tx.log, owner.ID); err != nil {
		return deletedOwner{}, err
	}
	return result, nil
}

// eraseCascadeReasons erases the reasons that callers gave when they revoked the owner's keys in bulk.
func (tx *writeTx) eraseCascadeReasons(ctx context.Context, owner domain.ID) error {
	cascades, err := tx.CascadesOfOwner(ctx, owner)
	if err != nil {
		return err
	}

	for _, cascade := range cascades {
		if _, err := recordEvents(tx, tx.Cascades, cascade, &domain.Erased{}); err != nil {
			return err
		}
	}
	return nil
}
