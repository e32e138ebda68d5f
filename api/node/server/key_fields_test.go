package server_test

import (
	"crypto/rand"
	"maps"
	"net/http"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/audit"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
)

// fieldSample tells the tests in this file how to use one field of a key through the native API.
type fieldSample struct {
	apiName string
	// first and second are two different values, and invalid is a value that must be refused.
	first, second, invalid any
	// fixed marks a field that the native API sets only when a key is created.
	fixed bool

	// A term must affect a verify. With the fields in verify, a key whose value is first
	// must be VALID, and a key whose value is refused (second by default) must get code.
	verify  J
	refused any
	code    string
}

// fieldSamples has a sample for each field of KeyTerms and KeyPrivate, by its Go name. Add one for a new field.
func fieldSamples(c *apitest.Client) map[string]fieldSample {
	limits := func(limit int) []J { return []J{{"name": "requests", "limit": limit, "window_ms": 1000}} }
	costOfTen := J{"rate_limits": []J{{"name": "requests", "cost": 10}}}
	live, test := c.Create("/v1/keyspaces", J{"name": "live"}).ID, c.Create("/v1/keyspaces", J{"name": "test"}).ID
	c.Create("/v1/owners", J{"owner_id": "large", "rate_limits": limits(1000)})
	c.Create("/v1/owners", J{"owner_id": "small", "rate_limits": limits(1)})
	c.Create("/v1/roles", J{"name": "reader", "permissions": []string{"read"}})
	c.Create("/v1/roles", J{"name": "writer", "permissions": []string{"write"}})

	return map[string]fieldSample{
		"Name": {apiName: "name", first: "one", second: "two", invalid: "\x00"},
		"Meta": {apiName: "meta", first: J{"n": 1}, second: J{"n": 2}, invalid: []int{1}},
		"Keyspace": {
			apiName: "keyspace_id", first: live, second: test, invalid: "none", fixed: true,
			verify: J{"keyspace_id": live}, code: "FORBIDDEN",
		},
		"Owner": {
			apiName: "owner_id", first: "large", second: "small", invalid: "\x00",
			verify: costOfTen, code: "RATE_LIMITED",
		},
		"Roles": {
			apiName: "roles", first: []string{"reader"}, second: []string{"writer"}, invalid: []string{"none"},
			verify: J{"permissions": "read"}, code: "INSUFFICIENT_PERMISSIONS",
		},
		"Permissions": {
			apiName: "permissions", first: []string{"read"}, second: []string{"write"}, invalid: []string{"a b"},
			verify: J{"permissions": "read"}, code: "INSUFFICIENT_PERMISSIONS",
		},
		"RateLimits": {
			apiName: "rate_limits", first: limits(1000), second: limits(1), invalid: limits(0),
			verify: costOfTen, code: "RATE_LIMITED",
		},
		"AllowedIPs": {
			apiName: "allowed_ips", first: []string{"127.0.0.1", "2001:db8::/32"}, second: []string{"127.0.0.0/8"}, invalid: []string{"host"},
			verify: J{"ip": "2001:db8::1"}, code: "FORBIDDEN",
		},
		"AllowedOrigins": {
			apiName: "allowed_origins", first: []string{"https://*.a.test"}, second: []string{"https://a.test"}, invalid: []string{"a.test"},
			verify: J{"origin": "https://app.a.test"}, code: "FORBIDDEN",
		},
		"ExpiresAt": {
			apiName: "expires_at", first: "2098-01-01T00:00:00Z", second: "2099-01-01T00:00:00Z", invalid: "1969-01-01T00:00:00Z",
			refused: "2001-01-01T00:00:00Z", code: "EXPIRED",
		},
	}
}

// A field that is outside KeyTerms and KeyPrivate escapes the walk below, and the index would not keep it.
func TestAKeyHasNoSettingOutsideItsTermsAndItsPrivatePart(t *testing.T) {
	known := []string{
		"SubjectInfo", "Root", "KeyTerms", "KeyPrivate", "SecretHint", "StoredSecret", "Recoverable", "RetiredSecrets", "Allowance",
		"Disabled", "ExpiryNotice", "RevokeAt", "RevokedAt", "Erased", "CreatedBy", "UpdatedBy", "ChangedPosition",
		// An import sets these once, together with the secret's hash. They restrict nothing, and no update changes them.
		"HashScheme", "ImportedLastUsedAt",
	}
	for field := range reflect.TypeFor[domain.Key]().Fields() {
		if !slices.Contains(known, field.Name) {
			t.Errorf("Key.%s is new: put a setting in KeyTerms or KeyPrivate, and list here only what callers cannot set", field.Name)
		}
	}
}

func TestEveryFieldOfAKeyIsCarriedEverywhere(t *testing.T) {
	t.Parallel()
	node := apitest.Start(t).Node()
	samples := fieldSamples(node.Client)

	for _, part := range []reflect.Type{reflect.TypeFor[domain.KeyTerms](), reflect.TypeFor[domain.KeyPrivate]()} {
		for field := range part.Fields() {
			t.Run(field.Name, func(t *testing.T) {
				sample, ok := samples[field.Name]
				if !ok {
					t.Fatalf("add a sample for %s to fieldSamples", field.Name)
				}
				w := &fieldWalk{T: t, fieldSample: sample, goName: field.Name, node: node, api: node.In(t)}
				w.checkWrites()
				w.checkInvalidValue()
				w.checkGoClient()
				if part == reflect.TypeFor[domain.KeyTerms]() || sample.code != "" {
					w.checkEnforced()
					w.checkRootKeys()
				}
			})
		}
	}
}

// fieldWalk follows one field through a node.
type fieldWalk struct {
	*testing.T
	fieldSample
	goName string
	node   *apitest.Node
	api    *apitest.Client
}

// storedValue is the field as the domain holds it, and as the API shows it.
type storedValue struct {
	inDomain any
	inAPI    string
}

type expectedKey struct {
	how, id, secret string
	want            storedValue
}

func (w *fieldWalk) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func (w *fieldWalk) fieldOf(holder any) any {
	return reflect.ValueOf(holder).FieldByName(w.goName).Interface()
}

// create makes a key, and takes the value to expect from its key.created event.
func (w *fieldWalk) create(value any) (apitest.Key, storedValue) {
	key := w.api.CreateKey(J{w.apiName: value})
	events, err := eventstore.Read(w.Context(), w.node.Store.Pool, eventstore.Range{
		Log: eventstore.Lifecycle, Subjects: []domain.ID{domain.ID(key.ID)}, Parts: eventstore.PrivateParts,
	})
	w.must(err)
	created, err := events[0].Decode()
	w.must(err)
	return key, storedValue{inDomain: w.fieldOf(domain.Key{}.Apply(created)), inAPI: key.Get(w.apiName).Raw}
}

func (w *fieldWalk) importKey(value any) (id, secret string) {
	secret = rand.Text()
	return w.api.Import(J{"hash": apitest.Hash(secret), w.apiName: value})[0], secret
}

// checkWrites gives the field a value through each kind of write, and then looks for it in each projection.
func (w *fieldWalk) checkWrites() {
	firstKey, first := w.create(w.first)
	secondKey, second := w.create(w.second)
	if reflect.DeepEqual(first.inDomain, second.inDomain) {
		w.Fatalf("key.created has %v for both values", first.inDomain)
	}
	if first.inAPI == second.inAPI {
		w.Fatalf("the API shows %q for both values", first.inAPI)
	}
	keys := []expectedKey{{"created", firstKey.ID, firstKey.Secret, first}, {"created with another value", secondKey.ID, secondKey.Secret, second}}

	id, secret := w.importKey(w.first)
	keys = append(keys, expectedKey{"imported", id, secret, first})

	if !w.fixed {
		key, _ := w.create(w.first)
		w.api.Patch(key.Path(), J{w.apiName: w.second}).OK()
		w.api.Get("/v1/events?type=key.updated&key_id=" + key.ID).OK().Has(J{"data.#": 1, "data.0.data.changed": []string{w.apiName}})
		keys = append(keys, expectedKey{"updated", key.ID, key.Secret, second})
	}

	key, _ := w.create(w.first)
	w.api.Patch(key.Path(), J{"credits": J{"remaining": 100}}).OK()
	keys = append(keys, expectedKey{"updated in another field", key.ID, key.Secret, first})

	key, _ = w.create(w.first)
	keys = append(keys, expectedKey{"rotated", key.ID, w.api.Post(key.Path()+"/rotate", nil).OK().Text("secret"), first})

	key, _ = w.create(w.first)
	replacement, err := w.node.Service.ReplaceKey(w.Context(), w.caller(w.api.RootKey), domain.ID(key.ID), service.ReplaceRequest{})
	w.must(err)
	keys = append(keys, expectedKey{"replaced", string(replacement.ID), string(replacement.Secret), first})

	w.checkProjections(keys)
}

func (w *fieldWalk) checkProjections(keys []expectedKey) {
	newNode := w.node.Cluster.Node()
	defer newNode.Stop()
	replayed := w.replayedKeys()

	for _, key := range keys {
		row, err := w.node.Service.Keys.Get(w.Context(), w.caller(w.api.RootKey), domain.ID(key.id))
		w.must(err)
		for place, stored := range map[string]domain.Key{
			"the listing":                     w.keyOfView(row),
			"an index that followed the log":  w.indexedKey(w.node, key.secret),
			"an index loaded from a snapshot": w.indexedKey(newNode, key.secret),
			"a replay":                        replayed[domain.ID(key.id)],
		} {
			if got := w.fieldOf(stored); !reflect.DeepEqual(got, key.want.inDomain) {
				w.Errorf("for a key that was %s, %s has %v, want %v", key.how, place, got, key.want.inDomain)
			}
		}
		if got := w.api.Get("/v1/keys/" + key.id).OK().Get(w.apiName).Raw; got != key.want.inAPI {
			w.Errorf("for a key that was %s, the API shows %s, want %s", key.how, got, key.want.inAPI)
		}
	}
}

func (w *fieldWalk) caller(secret string) service.Caller {
	caller, err := w.node.Service.Authenticate(domain.Secret(secret), netip.MustParseAddr("127.0.0.1"))
	w.must(err)
	return caller
}

func (w *fieldWalk) indexedKey(node *apitest.Node, secret string) domain.Key {
	var result service.VerifyResult
	w.must(node.Service.Verify(w.Context(), w.caller(w.api.RootKey), service.VerifyRequest{Secret: domain.Secret(secret)}, &result))
	return result.Key
}

func (w *fieldWalk) replayedKeys() map[domain.ID]domain.Key {
	keys := map[domain.ID]domain.Key{}
	w.must(w.node.Store.Snapshot(w.Context(), func(tx pgx.Tx) error {
		ledger, err := audit.Snapshot(w.Context(), tx, eventstore.PrivateParts)
		w.must(err)
		state, err := replay.Replay(w.Context(), ledger, replay.Point{})
		w.must(err)
		defer state.Close()
		return state.Keys(w.Context(), func(page []listing.KeyView) error {
			for _, view := range page {
				keys[view.ID] = w.keyOfView(view)
			}
			return nil
		})
	}))
	return keys
}

// keyOfView returns the key that a view shows. A view holds its roles and permissions in fields of its own.
func (w *fieldWalk) keyOfView(view listing.KeyView) domain.Key {
	key := view.Key
	for _, role := range view.Roles {
		key.Roles = append(key.Roles, role.ID)
	}
	if key.Root {
		return key // A root key's view keeps the grants.
	}
	for _, slug := range view.Slugs() {
		id := w.api.Get("/v1/permissions/" + slug).OK().Text("id")
		key.Permissions = append(key.Permissions, domain.Grant{ID: domain.ID(id), Slug: slug})
	}
	return key
}

func (w *fieldWalk) checkInvalidValue() {
	responses := []apitest.Response{w.api.Post("/v1/keys", J{w.apiName: w.invalid})}
	if !w.fixed {
		responses = append(responses, w.api.Patch(w.api.CreateKey().Path(), J{w.apiName: w.invalid}))
	}
	for _, response := range responses {
		if !strings.HasPrefix(response.Text("error.param"), w.apiName) {
			w.Errorf("an invalid value got %d %s, want an error that names %s", response.Status, response.Body, w.apiName)
		}
	}
}

func (w *fieldWalk) checkGoClient() {
	types := []reflect.Type{reflect.TypeFor[client.Key](), reflect.TypeFor[client.NewKey](), reflect.TypeFor[client.ImportRow]()}
	if !w.fixed {
		types = append(types, reflect.TypeFor[client.KeyChange]())
	}
	for _, typ := range types {
		// A request omits a field that is not set, because a server of an older release would refuse it.
		wantTags := []string{w.apiName + ",omitzero"}
		if typ == reflect.TypeFor[client.Key]() {
			wantTags = append(wantTags, w.apiName)
		}
		hasField := slices.ContainsFunc(reflect.VisibleFields(typ), func(field reflect.StructField) bool {
			return slices.Contains(wantTags, field.Tag.Get("json"))
		})
		if !hasField {
			w.Errorf("%s has no field with the tag json:%q", typ, wantTags[0])
		}
	}
}

func (w *fieldWalk) checkEnforced() {
	refused := w.refused
	if refused == nil {
		refused = w.second
	}
	_, allowedSecret := w.importKey(w.first)
	_, refusedSecret := w.importKey(refused)

	w.api.WantCode(allowedSecret, "VALID", w.verify)
	if w.code == "" || w.code == "VALID" {
		w.Fatal("the sample needs the code with which a verify refuses the key")
	}
	w.api.WantCode(refusedSecret, w.code, w.verify)
}

// checkRootKeys wants root keys either to refuse the field, or to be unable to escape it.
func (w *fieldWalk) checkRootKeys() {
	unrestricted := J{"permissions": []string{"root_keys:write"}}
	body := maps.Clone(unrestricted)
	body[w.apiName] = w.first
	created := w.api.Post("/v1/root-keys", body)
	if created.Status == http.StatusBadRequest {
		created.Has(J{"error.param": w.apiName})
		return
	}
	secret := created.Want(http.StatusCreated).Text("secret")

	if response := w.api.As(secret).Post("/v1/root-keys", unrestricted); response.Status != http.StatusForbidden {
		w.Errorf("a root key with the field made one without it: got %d, want 403", response.Status)
	}

	// A queued write must notice that its root key has been changed.
	before := w.caller(secret)
	w.api.Patch("/v1/root-keys/"+created.Text("id"), J{w.apiName: w.second}).OK()
	after, err := w.node.Service.RootKeys.Get(w.Context(), w.caller(w.api.RootKey), domain.ID(created.Text("id")))
	w.must(err)
	if before.Matches(after.Key) {
		w.Error("RootKeyLimits.Matches ignores the field")
	}
}
