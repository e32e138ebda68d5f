package rest

import (
	"net/http"
	"net/netip"

	"github.com/keyledger/keyledger/api/internal/clientip"
	"github.com/keyledger/keyledger/domain"
)

// CallerAddress returns the address from which a request's root key is used, or the zero Addr if that is not known.
func (rt *Router) CallerAddress(r *http.Request) netip.Addr {
	return rt.ProxyTrust.Address(r)
}

// ParseCustomerIP parses the field "ip" of a verify. It returns the zero Addr if the field is empty.
func ParseCustomerIP(text string) (netip.Addr, error) {
	if text == "" {
		return netip.Addr{}, nil
	}
	address, ok := clientip.Parse(text)
	if !ok {
		// The text is not quoted, because it is personal data and the gateway logs this error.
		return netip.Addr{}, domain.Invalid("ip", "must be one IP address, with or without a port. "+
			"From a list such as X-Forwarded-For, send the entry that your own proxy added")
	}
	return address, nil
}
