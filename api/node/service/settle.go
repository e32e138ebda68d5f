package service

import (
	"context"

	"github.com/keyledger/keyledger/domain"
)

// SettleRequest asks to replace the estimated cost of a verify by its final cost.
type SettleRequest struct {
	Key     domain.ID `json:"key_id" required:"true"`
	SpendID string    `json:"spend_id" required:"true" doc:"As it was sent with the verify, within the last 24 hours"`
	Cost    *int64    `json:"cost" required:"true" nullable:"false" doc:"The final cost"`
	// Tags are added to the verify's, and replace those of the same names.
	Tags domain.Tags `json:"tags" doc:"Added to the verify's tags"`
}

// settleCommand is the part of a spendCommand that only a settle has.
type settleCommand struct {
	caller *Caller
	cost   int64
	tags   domain.Tags
	// limitTags applies the organization's bounds on tags.
	limitTags func(domain.Tags, domain.Time) domain.Tags

	// result is set by decideSpends.
	result domain.Settlement
}

// Settle makes a cost the final cost of a charge, and corrects the balances that paid for it. It works whatever
// has become of the key since. Repeating a settle changes nothing, and returns the same result.
func (s *Service) Settle(ctx context.Context, caller Caller, request SettleRequest) (domain.Settlement, error) {
	if err := caller.RequireInAnyKeyspace(domain.VerifyKeys); err != nil {
		return domain.Settlement{}, err
	}
	if err := request.validate(caller); err != nil {
		return domain.Settlement{}, err
	}

	ctx, cancel := context.WithTimeout(ctx, spendTimeout)
	defer cancel()

	settle := &settleCommand{caller: &caller, cost: *request.Cost, tags: request.Tags}
	settle.limitTags = func(tags domain.Tags, now domain.Time) domain.Tags { return s.tagLimiter.Limit(caller.Org, tags, now) }
	spend := spendRequest{org: caller.Org, charge: domain.Charge{Key: request.Key, SpendID: request.SpendID}, hasExplicitSpendID: true}
	if err := s.commitSpend(ctx, &spendCommand{spendRequest: spend, settle: settle}); err != nil {
		return domain.Settlement{}, err
	}
	return settle.result, nil
}

func (r SettleRequest) validate(caller Caller) error {
	if caller.IfMatch != nil {
		return errIfMatchNotSupported
	}
	if r.Key == "" {
		return domain.Invalid("key_id", "is required")
	}
	if err := domain.CheckSpendID("spend_id", r.SpendID, ""); err != nil {
		return err
	}
	if r.Cost == nil {
		return domain.Invalid("cost", "is required")
	}
	if err := domain.CheckAmount("cost", *r.Cost, 0); err != nil {
		return err
	}
	if !r.Key.Valid() {
		return domain.NoSuch(domain.KindKey, "key_id", string(r.Key))
	}
	return nil
}

// settle decides one settle of the batch.
func (b *spendBatch) settle(ctx context.Context, command *spendCommand) error {
	request := command.settle
	if err := b.checkMaySettle(ctx, request.caller, command.charge.Key); err != nil {
		return err
	}
	spend, found := b.spends[command.spendKey()]
	if !found {
		return domain.Errorf(domain.NotFound, "spend_id", "the key has no charge with the spend_id %q from the last 24 hours", command.charge.SpendID)
	}

	tags := spend.Charge.Tags
	if request.tags != "" {
		merged, err := tags.With(request.tags)
		if err != nil {
			return err
		}
		tags = request.limitTags(merged, b.log.Now)
	}
	settled, err := spend.Settle(request.cost, tags, b.accounts.of(spend.Charge.Key, spend.Charge.Owner))
	if err != nil {
		return err
	}

	if settled != nil {
		spend = settled.Spend
		b.spends[command.spendKey()] = spend
		b.settles = append(b.settles, domain.RecordedEvent{Org: command.org, Kind: domain.KindUsage, Subject: spend.Charge.Key, Event: settled})
	}
	request.result = *spend.Settlement
	return nil
}

// checkMaySettle refuses a caller who could not verify the key. To that caller, the key does not exist.
func (b *spendBatch) checkMaySettle(ctx context.Context, caller *Caller, keyID domain.ID) error {
	session := b.accounts.session
	resolved := domain.ResolvedKey{Key: session.Keys.Cached(keyID)}
	noSuchKey := domain.NoSuch(domain.KindKey, "key_id", string(keyID))
	if resolved.Key.Org != caller.Org || resolved.Key.Root {
		return noSuchKey
	}

	if resolved.Key.WorksInAllKeyspaces() && !caller.Allows(domain.VerifyKeys, domain.WholeOrganization) {
		// The owner's keyspaces decide where the key works.
		var err error
		resolved.Owner, err = session.Owners.Get(ctx, caller.Org, resolved.Key.Owner)
		if err != nil {
			return err
		}
	}
	if !caller.AllowsWhereKeyWorks(domain.VerifyKeys, &resolved) {
		return noSuchKey
	}
	return nil
}
