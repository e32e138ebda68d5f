package unkey

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// Credits is a key's balance in a response.
type Credits struct {
	Remaining *int64  `json:"remaining" doc:"null is unlimited"`
	Refill    *Refill `json:"refill,omitzero"`
}

// Refill has the fields of domain.Refill, with Unkey's JSON names.
type Refill struct {
	Interval domain.Interval `json:"interval" required:"true" enum:"daily,monthly"`
	Amount   int64           `json:"amount" required:"true"`
	Day      int             `json:"refillDay,omitzero"`
}

func creditsOf(credits *domain.Credits) Credits {
	if credits == nil {
		return Credits{}
	}
	return Credits{Remaining: &credits.Remaining, Refill: (*Refill)(credits.Refill)}
}

// creditsSettings is the "credits" field of keySettings.
type creditsSettings struct {
	Remaining domain.Optional[*int64]  `json:"remaining" doc:"null is unlimited, and ends the refills"`
	Refill    domain.Optional[*Refill] `json:"refill"`
}

// withoutDailyRefillDay returns the settings without the day of a daily refill. Unkey ignores that day for a new key.
func (s *creditsSettings) withoutDailyRefillDay() *creditsSettings {
	if s == nil || s.Refill.Value == nil || s.Refill.Value.Interval != domain.Daily {
		return s
	}
	refill := &Refill{Interval: domain.Daily, Amount: s.Refill.Value.Amount}
	return &creditsSettings{Remaining: s.Remaining, Refill: domain.Some(refill)}
}

// toCreditsChange returns nil for unlimited credits. A request asks for
// unlimited credits by setting either "credits" or "credits.remaining" to null.
func (s *creditsSettings) toCreditsChange() (*domain.CreditsChange, error) {
	if s == nil {
		return nil, nil
	}

	if s.Remaining.Set && s.Remaining.Value == nil {
		if s.Refill.Value != nil {
			return nil, domain.Invalid("credits.remaining", "must be a number when there is a refill")
		}
		return nil, nil
	}

	refill := domain.Optional[*domain.Refill]{Value: (*domain.Refill)(s.Refill.Value), Set: s.Refill.Set}
	return &domain.CreditsChange{Remaining: s.Remaining.Value, Refill: refill}, nil
}

func (h handlers) registerCreditsRoute() {
	handle(h.api, newRoute("keys.updateCredits", "Set, raise or lower a key's credits", domain.WriteKeys), h.updateCredits)
}

type updateCreditsBody struct {
	keyRef
	Operation string `json:"operation" required:"true" enum:"set,increment,decrement"`
	Value     *int64 `json:"value" doc:"With set, null or none is unlimited"`
}

func (body updateCreditsBody) toKeyChange() (service.KeyChange, error) {
	if body.Operation != "set" && body.Operation != "increment" && body.Operation != "decrement" {
		return service.KeyChange{}, domain.Invalid("operation", "must be set, increment or decrement, got %q", body.Operation)
	}

	if body.Value == nil {
		if body.Operation != "set" {
			return service.KeyChange{}, domain.Invalid("value", "is required to %s", body.Operation)
		}
		unlimited := domain.Some[*domain.CreditsChange](nil)
		return service.KeyChange{Credits: unlimited}, nil
	}

	if err := domain.CheckAmount("value", *body.Value, 0); err != nil {
		return service.KeyChange{}, err
	}
	switch body.Operation {
	case "increment":
		return service.KeyChange{Credits: domain.Some(&domain.CreditsChange{Add: body.Value})}, nil
	case "decrement":
		return service.KeyChange{Credits: domain.Some(&domain.CreditsChange{Add: new(-*body.Value)})}, nil
	default:
		return service.KeyChange{Credits: domain.Some(&domain.CreditsChange{Remaining: body.Value})}, nil
	}
}

// errUnsafeToRetry replaces an internal error when a retry could change a balance twice.
// Unkey's SDK retries every 5xx by itself, so errorStatus gives this error the status 424.
var errUnsafeToRetry = domain.Errorf(domain.Unavailable, idempotencyKeyHeader,
	"the request could not be finished, and the credits may or may not have changed: "+
		"read the key before you try again. An Idempotency-Key makes a retry safe")

func (h handlers) updateCredits(call *rest.Call, body updateCreditsBody) (Credits, error) {
	change, err := body.toKeyChange()
	if err != nil {
		return Credits{}, err
	}

	key, err := h.service.Keys.Update(call.Ctx, call.Caller, body.KeyID, change)
	if err != nil {
		isInternal := domain.AsError(err) == nil
		isIdempotent := body.Operation == "set" || call.Request.Header.Get(idempotencyKeyHeader) != ""
		if isInternal && !isIdempotent {
			h.api.LogInternalError(call.Request, call.RequestID, err)
			return Credits{}, errUnsafeToRetry
		}
		return Credits{}, err
	}
	return creditsOf(key.Credits), nil
}
