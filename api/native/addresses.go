package native

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/domain"
)

// Address is an address that has presented a key.
type Address struct {
	IP          string      `json:"ip"`
	FirstSeenAt domain.Time `json:"first_seen_at" nullable:"false" doc:"When the address joined this list"`
	LastSeenAt  domain.Time `json:"last_seen_at" nullable:"false"`
	LastCode    domain.Code `json:"last_code" doc:"The outcome at last_seen_at"`
}

func addressOf(seen domain.SeenAddress) Address {
	return Address{IP: seen.IP.String(), FirstSeenAt: seen.FirstSeenAt, LastSeenAt: seen.LastSeenAt, LastCode: seen.LastCode}
}

// addresses returns a list that always has one page.
func (h keyHandlers) addresses(call *rest.Call, in idInput) (List[Address], error) {
	recent, err := h.keys.Addresses(call.Ctx, call.Caller, in.ID)
	if err != nil {
		return List[Address]{}, err
	}
	return List[Address]{Object: "list", Data: rest.Map(recent, addressOf)}, nil
}
