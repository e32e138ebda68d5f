package native

import (
	"fmt"
	"net/http"
	"net/netip"
	"strconv"
	"strings"

	"github.com/keyledger/keyledger/api/internal/clientip"
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// rootKeyHeader carries the proxy's root key, followed by the options of the verify:
//
//	Keyledger-Root-Key: <root key>; keyspace_id=<id>; permissions=<query>; cost=<credits>; ip=<address>; tag.<name>=<value>
//
// The options are in this header because the proxy always sets it. A customer can
// control the query string, and any header that the proxy's configuration forgets to clear.
const rootKeyHeader = "Keyledger-Root-Key"

const separatorHint = `put a semicolon and a space before each option, as in "<root key>; cost=1"`

// parseRootKeyHeader returns the root key's secret, and a verify request that lacks only the customer's secret.
func parseRootKeyHeader(header http.Header) (domain.Secret, service.VerifyRequest, error) {
	var rootSecret, options string
	if values := header[rootKeyHeader]; len(values) == 1 {
		rootSecret, options, _ = strings.Cut(values[0], "; ")
	}
	if rootSecret == "" {
		err := domain.Errorf(domain.AuthenticationFailed, rootKeyHeader, rootKeyHeader+" must be sent, once, with a root key")
		return "", service.VerifyRequest{}, err
	}

	request, err := parseVerifyOptions(options, header)
	if err != nil {
		return "", service.VerifyRequest{}, err
	}
	return domain.Secret(rootSecret), request, nil
}

// withSeparatorHint adds a hint to the refusal of a root key that seems to have an option stuck to it.
func withSeparatorHint(err error, rootSecret domain.Secret) error {
	cause := domain.AsError(err)
	if cause == nil || cause.Code != domain.AuthenticationFailed || !strings.ContainsAny(string(rootSecret), ";, ") {
		return err
	}
	return domain.Errorf(cause.Code, rootKeyHeader, "%s (%s)", cause, separatorHint)
}

// parseVerifyOptions parses name=value pairs that are separated by semicolons. Each name may appear once.
func parseVerifyOptions(options string, header http.Header) (service.VerifyRequest, error) {
	request := service.VerifyRequest{Cost: rest.DefaultCost, TagsAreOptional: true}
	hasCost := false
	var tags []domain.Tag

	for options != "" {
		var option string
		option, options, _ = strings.Cut(options, ";")

		name, value, _ := strings.Cut(option, "=")
		name = strings.TrimSpace(name)
		value = strings.TrimSpace(value)

		tagName, isTag := strings.CutPrefix(name, service.TagPrefix)
		switch {
		case isTag:
			tags = append(tags, domain.Tag{Name: tagName, Value: value})
		case name == "keyspace_id" && request.Keyspace == "" && domain.ID(value).Valid():
			request.Keyspace = domain.ID(value)
		case name == "permissions" && request.Permissions == "" && value != "":
			request.Permissions = value
		case name == "cost" && !hasCost:
			cost, err := strconv.ParseInt(value, 10, 64)
			if err != nil {
				return service.VerifyRequest{}, domain.Invalid("cost", "must be a whole number (%s)", separatorHint)
			}
			request.Cost = cost
			hasCost = true
		case name == "ip" && !request.IP.IsValid() && value != "":
			address, err := parseIPOption(value, header)
			if err != nil {
				return service.VerifyRequest{}, err
			}
			request.IP = address
		default:
			return service.VerifyRequest{}, domain.Invalid(rootKeyHeader,
				"takes keyspace_id=<id>, permissions=<query>, cost=<credits>, ip=<address> and tag.<name>=<value> after the key, each once (%s)",
				separatorHint)
		}
	}

	var err error
	request.Tags, err = domain.NewTags(tags)
	if err != nil {
		return service.VerifyRequest{}, err
	}
	return request, nil
}

// parseIPOption parses the value of ip=. A proxy that cannot write an address into a header's
// value, such as Traefik, writes ip=X-Forwarded-For instead.
func parseIPOption(value string, header http.Header) (netip.Addr, error) {
	if !strings.EqualFold(value, clientip.DefaultHeader) {
		return rest.ParseCustomerIP(value)
	}
	address, ok := clientip.LastForwardedFor(header)
	if !ok {
		return netip.Addr{}, domain.Invalid("ip", "names X-Forwarded-For, which does not end with an address")
	}
	return address, nil
}

// percentEncode makes text safe to send as the value of a header.
func percentEncode(text string) string {
	if !strings.ContainsFunc(text, needsPercentEncoding) {
		return text
	}

	var encoded []byte
	for _, c := range []byte(text) {
		if needsPercentEncoding(rune(c)) {
			encoded = fmt.Appendf(encoded, "%%%02X", c)
		} else {
			encoded = append(encoded, c)
		}
	}
	return string(encoded)
}

// needsPercentEncoding is true for the percent sign, and for what a header can lose
// or garble: spaces, control characters and everything that is not ASCII.
func needsPercentEncoding(r rune) bool {
	return r <= ' ' || r > '~' || r == '%'
}
