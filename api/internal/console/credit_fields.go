package console

import (
	"strconv"

	"github.com/keyledger/keyledger/domain"
)

const (
	balanceFieldName        = "credits.remaining"
	refillIntervalFieldName = "credits.refill.interval"
	refillAmountFieldName   = "credits.refill.amount"
	refillDayFieldName      = "credits.refill.day"
	lowAtFieldName          = "credits.low_at"
)

// creditFields returns the fields that edit the credits of a key or an owner. credits is nil if there is no limit.
func creditFields(credits *domain.Credits, balanceHint string) []*field {
	var balance, lowAt *int64
	var refill *domain.Refill
	if credits != nil {
		balance, refill, lowAt = &credits.Remaining, credits.Refill, credits.LowAt
	}
	return append([]*field{balanceField(balance, balanceHint), lowAtField(lowAt)}, refillFields(refill)...)
}

// planCreditFields returns the fields that edit a plan's credits. credits is nil if the plan has no limit.
func planCreditFields(credits *domain.PlanCredits) []*field {
	if credits == nil {
		return append(refillFields(nil), lowAtField(nil))
	}
	return append(refillFields(&credits.Refill), lowAtField(credits.LowAt))
}

func balanceField(balance *int64, hint string) *field {
	return amountField(balanceFieldName, "Balance", hint, balance)
}

func lowAtField(lowAt *int64) *field {
	return amountField(lowAtFieldName, "Low at", "Optional. Falling to this balance adds a credits_low event.", lowAt)
}

// amountField returns a field for a number of credits. The field is empty if amount is nil.
func amountField(name, label, hint string, amount *int64) *field {
	f := &field{Name: name, Label: label, Hint: hint, Control: controlNumber, HalfWidth: true}
	if amount != nil {
		f.Values = []string{strconv.FormatInt(*amount, 10)}
	}
	return f
}

// refillFields returns the three fields that formInput.refill reads. refill may be nil.
func refillFields(refill *domain.Refill) []*field {
	refillInterval := &field{
		Name:    refillIntervalFieldName,
		Label:   "Refill",
		Hint:    "At midnight UTC.",
		Control: controlSelect,
		Options: []option{
			{Label: "Never"},
			{Value: string(domain.Daily), Label: "Daily"},
			{Value: string(domain.Monthly), Label: "Monthly"},
		},
		HalfWidth: true,
	}
	refillAmount := &field{
		Name:      refillAmountFieldName,
		Label:     "Refill amount",
		Hint:      "A lower balance is raised to this.",
		Control:   controlNumber,
		HalfWidth: true,
	}
	refillDay := &field{
		Name:      refillDayFieldName,
		Label:     "Day of the month",
		Hint:      "For a monthly refill.",
		Control:   controlNumber,
		HalfWidth: true,
	}
	if refill != nil {
		refillInterval.Values = []string{string(refill.Interval)}
		refillAmount.Values = []string{strconv.FormatInt(refill.Amount, 10)}
		if refill.Day != 0 {
			refillDay.Values = []string{strconv.Itoa(refill.Day)}
		}
	}
	return []*field{refillInterval, refillAmount, refillDay}
}

// creditsChange reads the fields of creditFields. The result is unset if none of
// the fields changed, and is set to nil if the credits are to be removed.
//
// The change includes the balance only if the user changed the balance. Otherwise
// saving the form would give back the credits that were spent while it was open.
func (in *formInput) creditsChange() (domain.Optional[*domain.CreditsChange], error) {
	var unset domain.Optional[*domain.CreditsChange]

	refill, lowAt, err := in.refillAndLowAt()
	if err != nil {
		return unset, err
	}
	balanceChanged, refillChanged := in.changed(balanceFieldName), in.refillChanged()
	if !balanceChanged && !refillChanged {
		if lowAt.Set {
			return domain.Some(&domain.CreditsChange{LowAt: lowAt}), nil
		}
		return unset, nil
	}

	balanceIsEmpty := in.text(balanceFieldName) == ""
	if balanceIsEmpty && refill == nil {
		if lowAt.Value != nil {
			return unset, domain.Invalid(lowAtFieldName, "goes only with a balance or a refill")
		}
		return domain.Some[*domain.CreditsChange](nil), nil
	}
	if balanceIsEmpty && balanceChanged && in.form.isEdit() {
		return unset, domain.Invalid(balanceFieldName, "can be empty only if the refill is Never")
	}

	change := &domain.CreditsChange{
		Refill: domain.Optional[*domain.Refill]{Value: refill, Set: refillChanged},
		LowAt:  lowAt,
	}
	if balanceChanged && !balanceIsEmpty {
		balance, err := in.integer(balanceFieldName)
		if err != nil {
			return unset, err
		}
		change.Remaining = &balance
	}
	return domain.Some(change), nil
}

// planCreditsChange reads the fields of planCreditFields. The result is unset if none of
// the fields changed, and is set to nil if the plan is to have no limit.
func (in *formInput) planCreditsChange() (domain.Optional[*domain.PlanCreditsChange], error) {
	var unset domain.Optional[*domain.PlanCreditsChange]

	refill, lowAt, err := in.refillAndLowAt()
	if err != nil {
		return unset, err
	}

	switch {
	case !in.refillChanged() && !lowAt.Set:
		return unset, nil
	case refill != nil:
		return domain.Some(&domain.PlanCreditsChange{Refill: domain.Some(refill), LowAt: lowAt}), nil
	case lowAt.Value != nil:
		return unset, domain.Invalid(lowAtFieldName, "goes only with a refill")
	default:
		return domain.Some[*domain.PlanCreditsChange](nil), nil
	}
}

// refillAndLowAt reads the fields that all credits have. lowAt is unset if its field did not change.
func (in *formInput) refillAndLowAt() (refill *domain.Refill, lowAt domain.Optional[*int64], err error) {
	refill, err = in.refill()
	if err != nil {
		return nil, lowAt, err
	}
	lowAt, err = parseIfChanged(in, lowAtFieldName, in.optionalInteger)
	return refill, lowAt, err
}

func (in *formInput) refillChanged() bool {
	return in.changed(refillIntervalFieldName) || in.changed(refillAmountFieldName) || in.changed(refillDayFieldName)
}

// refill reads the three refill fields. It returns nil if the interval is "Never".
func (in *formInput) refill() (*domain.Refill, error) {
	interval := domain.Interval(in.text(refillIntervalFieldName))
	// A day that the form was only showing is left over from the monthly refill that the user is replacing.
	if interval != domain.Monthly && in.changed(refillDayFieldName) && in.text(refillDayFieldName) != "" {
		return nil, domain.Invalid(refillDayFieldName, "goes only with a monthly refill: empty it, or choose Monthly")
	}
	if interval == "" {
		if in.changed(refillAmountFieldName) && in.text(refillAmountFieldName) != "" {
			return nil, domain.Invalid(refillIntervalFieldName, "must be daily or monthly, since there is a refill amount")
		}
		return nil, nil
	}

	amount, err := in.integer(refillAmountFieldName)
	if err != nil {
		return nil, err
	}
	refill := &domain.Refill{Interval: interval, Amount: amount}
	if interval == domain.Monthly {
		dayOfMonth, err := in.integer(refillDayFieldName)
		if err != nil {
			return nil, err
		}
		refill.Day = int(dayOfMonth)
	}
	return refill, nil
}
