package client

import (
	"cmp"
	"net/http"
	"net/netip"

	"github.com/keyledger/keyledger/api/internal/clientip"
)

// AddressSource returns the address of the customer who made a request, or the zero Addr if that is not known.
type AddressSource func(*http.Request) netip.Addr

// WithCustomerAddress tells [Client.Guard] where a customer's address comes from. Without this option, the guard sends
// no address: a key with allowed_ips is then refused, and no key records where it was used.
func WithCustomerAddress(source AddressSource) Option {
	return func(c *Client) { c.customerAddress = source }
}

// PeerAddress is the [AddressSource] for a server that customers connect to directly.
// Behind a proxy it returns the proxy's address, so use [AddressBehindProxies] there.
func PeerAddress(r *http.Request) netip.Addr {
	return clientip.Trust{}.Address(r)
}

// AddressBehindProxies returns the [AddressSource] for a server behind proxies that name their client in
// one header. An empty header means X-Forwarded-For. The source reads the header from its end, and believes
// only the entries that the proxies added, so a customer cannot forge an address.
func AddressBehindProxies(header string, proxies ...netip.Prefix) AddressSource {
	return clientip.Trust{Header: cmp.Or(header, clientip.DefaultHeader), Proxies: proxies}.Address
}
