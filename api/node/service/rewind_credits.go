package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/rewinds"
	"github.com/keyledger/keyledger/projections/usage"
)

const lostCreditsFormat = "not repaired: a lost event changed its credits, and the log's format cannot hold that yet"

// repairOwnerCredits lowers an owner's credits to what the lost events had left. The owner's plan has been repaired already.
func (tx *repairTx) repairOwnerCredits(ctx context.Context, owner domain.Owner, witnessed domain.WitnessedState) error {
	if witnessed.OwnerAllowance == nil {
		return nil
	}
	if tx.log.Format < domain.MeteringFormat {
		tx.notRecovered(witnessed, lostCreditsFormat)
		return nil
	}

	plan, balance, err := tx.lockAndReadOwnerCredits(ctx, owner)
	if err != nil {
		return err
	}
	pending, err := rewinds.PendingTasks(ctx, tx.log, tx.rewind.ID, []domain.ID{owner.ID})
	if err != nil {
		return err
	}
	var lostBalances []domain.OwnerBalance
	for _, task := range pending {
		if task.OwnerBalance != nil {
			lostBalances = append(lostBalances, *task.OwnerBalance)
		}
	}

	events, err := owner.RepairCredits(witnessed.OwnerAllowance, lostBalances, plan, balance, tx.now)
	if err != nil {
		return err
	}
	return recordRepair(tx, tx.Owners, owner, events...)
}

// repairBalances spends again what the lost spends had spent. It runs under the usage log's lock.
func (tx *repairTx) repairBalances(ctx context.Context, tasks []domain.WitnessedState) error {
	if tx.rewind.Accepted {
		return nil
	}
	// A task's subject is either a key or an owner.
	var subjects []domain.ID
	for _, task := range tasks {
		subjects = append(subjects, task.Subject)
	}
	accounts, err := openAccounts(ctx, tx.Session, subjects, subjects)
	if err != nil {
		return err
	}

	for _, task := range tasks {
		account := accounts.byID[task.Subject]
		if account == nil || task.LastSpend == nil {
			continue
		}
		grantedLater, err := tx.wasGrantedLater(ctx, *account.AllowancePosition(), task)
		if err != nil {
			return err
		}
		if !grantedLater && account.RepairBalance(*task.LastSpend, task.OwnerBalance) {
			tx.repaired(domain.SubjectInfo{ID: task.Subject, Org: task.Org}, domain.KindCredits, account.Event())
		}
	}

	writer := usage.NewSpendWriter(tx.log)
	if _, err := accounts.record(tx.log, writer); err != nil {
		return err
	}
	return writer.Finish()
}

// wasGrantedLater reports whether the event at a position is a caller's, from after the rewind. Such a change of credits stays.
func (tx *repairTx) wasGrantedLater(ctx context.Context, position int64, witnessed domain.WitnessedState) (bool, error) {
	if position == 0 {
		return false, nil
	}
	later, err := tx.laterEvents(ctx, eventstore.Range{After: position - 1, Before: position + 1}, witnessed)
	if err != nil {
		return false, err
	}
	return len(later) > 0, nil
}
