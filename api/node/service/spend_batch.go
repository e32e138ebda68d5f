package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/usage"
)

// spendBatch is the state of one append of spends and settles.
type spendBatch struct {
	log      *eventstore.Tx
	accounts *accountSet
	// spends holds what is known of the commands' spend ids, including those that this batch has charged or settled.
	spends map[usage.SpendKey]domain.Spend

	chargesByOrg map[domain.ID][]domain.Charge
	// chargeIndexes has the index in chargesByOrg of each charge without a spend id. Later verifies are added to that charge.
	chargeIndexes map[chargeGroup]int
	settles       []domain.RecordedEvent
}

type chargeGroup struct {
	key domain.ID
	domain.Attribution
}

// decideSpends runs a whole batch of spends and settles in order. The writer calls it under the usage log's lock.
// The batch gives one event for each account, one for each organization's charges, and one for each settle.
func decideSpends(ctx context.Context, log *eventstore.Tx, commands []*spendCommand) (int, error) {
	requests := make([]*spendRequest, len(commands))
	for i, command := range commands {
		requests[i] = &command.spendRequest
	}
	accounts, spends, err := loadAccountsAndSpends(ctx, listing.NewSession(log, log.Now), requests)
	if err != nil {
		return 0, err
	}
	batch := &spendBatch{
		log: log, accounts: accounts, spends: spends,
		chargesByOrg: map[domain.ID][]domain.Charge{}, chargeIndexes: map[chargeGroup]int{},
	}

	for _, command := range commands {
		err := batch.decide(ctx, command)
		if err != nil && domain.AsError(err) == nil {
			return 0, err
		}
		command.clientErr = err
	}

	savedNotices, err := batch.record()
	if err != nil {
		return 0, err
	}
	// One command is enough to wake the job that appends the notices.
	commands[0].savedNotices = savedNotices
	return len(commands), nil
}

// loadAccountsAndSpends opens the accounts that the requests may touch, and reads those of their spend ids that have been charged.
func loadAccountsAndSpends(
	ctx context.Context, session *listing.Session, requests []*spendRequest,
) (*accountSet, map[usage.SpendKey]domain.Spend, error) {
	var keyIDs, ownerIDs []domain.ID
	var spendKeys []usage.SpendKey
	for _, request := range requests {
		keyIDs = append(keyIDs, request.charge.Key)
		ownerIDs = append(ownerIDs, request.charge.Owner)
		if request.charge.SpendID != "" {
			spendKeys = append(spendKeys, request.spendKey())
		}
	}
	spends, err := usage.ReadSpends(ctx, session.DB(), spendKeys, session.Now())
	if err != nil {
		return nil, nil, err
	}
	// A settle corrects the owner who was charged, who may no longer have the key.
	for _, spend := range spends {
		ownerIDs = append(ownerIDs, spend.Charge.Owner)
	}

	accounts, err := openAccounts(ctx, session, keyIDs, ownerIDs)
	if err != nil {
		return nil, nil, err
	}
	return accounts, spends, nil
}

func (b *spendBatch) decide(ctx context.Context, command *spendCommand) error {
	if command.hasExplicitSpendID {
		if err := checkFormat(ctx, b.log, b.log.Format, domain.MeteringFormat); err != nil {
			return err
		}
	}
	if command.settle != nil {
		return b.settle(ctx, command)
	}
	if !b.accounts.session.Keys.Cached(command.charge.Key).Exists() {
		return errKeyLost
	}

	accounts := b.accounts.of(command.charge.Key, command.charge.Owner)
	outcome := b.spend(&command.spendRequest, accounts)
	command.result = spendResult{outcome: outcome, balances: accounts.Balances()}
	return nil
}

func (b *spendBatch) spend(request *spendRequest, accounts domain.Accounts) spendOutcome {
	// An empty spend id is never in b.spends.
	if _, wasCharged := b.spends[request.spendKey()]; wasCharged {
		return spendRepeated
	}
	paidBy, paid := accounts.Spend(request.charge.Cost)
	if !paid {
		return spendRefused
	}
	if b.log.Format < domain.MeteringFormat {
		return spendAllowed
	}

	charge := request.charge
	charge.Verifies = 1
	if charge.SpendID == "" {
		b.addToGroup(request.org, charge)
		return spendRecorded
	}
	charge.PaidBy = paidBy
	b.chargesByOrg[request.org] = append(b.chargesByOrg[request.org], charge)
	b.spends[request.spendKey()] = domain.Spend{Charge: charge, ChargedAt: b.log.Now}
	return spendRecorded
}

// addToGroup adds a charge without a spend id to the batch's charge with the same key and attribution.
func (b *spendBatch) addToGroup(org domain.ID, charge domain.Charge) {
	group := chargeGroup{key: charge.Key, Attribution: charge.Attribution}
	charges := b.chargesByOrg[org]
	if i, found := b.chargeIndexes[group]; found {
		charges[i].Verifies += charge.Verifies
		charges[i].Cost += charge.Cost
		return
	}
	b.chargeIndexes[group] = len(charges)
	b.chargesByOrg[org] = append(charges, charge)
}

// record adds the batch's events to the log. It reports whether it has saved any notices.
func (b *spendBatch) record() (savedNotices bool, err error) {
	writer := usage.NewSpendWriter(b.log)
	for org, charges := range b.chargesByOrg {
		charged := domain.RecordedEvent{Org: org, Kind: domain.KindUsage, Subject: org, Event: &domain.UsageCharged{Charges: charges}}
		if err := writer.Add(charged, ""); err != nil {
			return false, err
		}
	}
	// Settles come after the charges, because the batch may have both for one spend id.
	for _, settled := range b.settles {
		if err := writer.Add(settled, b.accounts.session.Keys.Cached(settled.Subject).Keyspace); err != nil {
			return false, err
		}
	}

	savedNotices, err = b.accounts.record(b.log, writer)
	if err != nil {
		return false, err
	}
	return savedNotices, writer.Finish()
}
