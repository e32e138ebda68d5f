package client

import (
	"context"
	"net/http"
)

// AddCredits adds an amount to a key's balance of credits. A negative amount lowers the balance.
func (k Keys) AddCredits(ctx context.Context, id string, amount int64, options ...CallOption) (Key, error) {
	return k.collection.changeBalance(ctx, id, balanceChange{Add: &amount}, options)
}

// SetCredits replaces a key's balance of credits. With [IfRemaining], it fails if the balance has changed since you read it.
func (k Keys) SetCredits(ctx context.Context, id string, balance int64, options ...CallOption) (Key, error) {
	return k.collection.changeBalance(ctx, id, balanceChange{Set: &balance}, options)
}

// AddCredits adds an amount to an owner's balance of credits. A negative amount lowers
// the balance. An owner whose credits come from its plan keeps following that plan.
func (o Owners) AddCredits(ctx context.Context, ownerID string, amount int64, options ...CallOption) (Owner, error) {
	return o.collection.changeBalance(ctx, ownerID, balanceChange{Add: &amount}, options)
}

// SetCredits replaces an owner's balance of credits. An owner whose credits come from its plan keeps following that plan.
func (o Owners) SetCredits(ctx context.Context, ownerID string, balance int64, options ...CallOption) (Owner, error) {
	return o.collection.changeBalance(ctx, ownerID, balanceChange{Set: &balance}, options)
}

type balanceChange struct {
	Set         *int64 `json:"set,omitzero"`
	Add         *int64 `json:"add,omitzero"`
	IfRemaining *int64 `json:"if_remaining,omitzero"`
}

func (c collection[T]) changeBalance(ctx context.Context, id string, change balanceChange, options []CallOption) (T, error) {
	var headerOptions []CallOption
	for _, option := range options {
		if option.ifRemaining != nil {
			change.IfRemaining = option.ifRemaining
			continue
		}
		headerOptions = append(headerOptions, option)
	}
	return call[T](ctx, c.client, writeRequest(http.MethodPost, c.itemPath(id)+"/credits", change, headerOptions))
}
