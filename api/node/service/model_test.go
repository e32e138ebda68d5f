package service

import (
	"context"
	"encoding/hex"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/listing"
)

var modelSeeds = flag.Int("model-seeds", 4, "how many random histories to run")

// model is the contract in the plainest terms. It has no events and no cascades.
type model struct {
	t      *testing.T
	ctx    context.Context
	rng    *rand.Rand
	s      *Service
	caller Caller

	keys      []*modelKey
	owners    map[string]*modelOwner
	roles     map[string][]string
	keyspaces []domain.ID
	history   []string
}

type modelKey struct {
	id, keyspace                       domain.ID
	secret                             domain.Secret
	oldSecrets                         []domain.Secret
	name, owner                        string
	roles, permissions                 []string
	disabled, expired, revoked, erased bool
	credits                            *int64
}

type modelOwner struct {
	disabled, deleted bool
	keyspaces         []domain.ID
}

var (
	ownerNames = []string{"ann", "bob", "cy"}
	roleNames  = []string{"reader", "writer"}
	slugs      = []string{"a", "b", "c"}
)

func TestListIndexAndLogAgreeWithAModel(t *testing.T) {
	t.Parallel()
	unfinished := 0
	for seed := range uint64(*modelSeeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			m := &model{t: t, ctx: t.Context(), rng: rand.New(rand.NewPCG(seed, 1)), s: startService(t), owners: map[string]*modelOwner{}, roles: map[string][]string{}}
			root := must(m.s.CreateOrganization(m.ctx, "model"))
			m.caller = must(m.s.Authenticate(root.Secret, netip.Addr{}))
			m.keyspaces = []domain.ID{must(m.s.GetOrganization(m.ctx, m.caller)).DefaultKeyspace}
			commands := []func(){
				m.create, m.create, m.create, m.create, m.create, m.create, m.change, m.change, m.change, m.revoke, m.rotate, m.spend,
				m.putRole, m.putRole, m.deleteRoleOrPermission, m.changeOwner, m.changeOwner, m.deleteOwner, m.changeKeyspaces, m.revokeMany, m.advanceCascade,
			}
			for step := range 160 {
				pick(m, commands)()
				if pending := len(m.pendingCascades()); step%16 == 15 || pending > 0 && step%4 == 0 {
					unfinished += pending
					m.check()
				}
			}
			for len(m.pendingCascades()) > 0 {
				m.advanceCascade()
			}
			m.check()
		})
	}
	if unfinished == 0 {
		t.Error("no history was checked in the middle of a cascade")
	}
}

func pick[T any](m *model, items []T) T { return items[m.rng.IntN(len(items))] }

func randomSubset[T any](m *model, items []T) []T {
	return slices.DeleteFunc(append([]T{}, items...), func(T) bool { return m.rng.IntN(2) == 0 })
}

func (m *model) oneIn(n int) bool { return m.rng.IntN(n) == 0 }

// checkOutcome adds a command to the history, and fails the test unless the command was refused
// exactly when the model says so. It reports whether the command succeeded.
func (m *model) checkOutcome(err error, refused bool, format string, args ...any) bool {
	m.t.Helper()
	m.history = append(m.history, fmt.Sprintf(format+": %v\n", append(args, err)...))
	if (err != nil) != refused || err != nil && domain.AsError(err) == nil {
		m.t.Fatalf("the model says refused=%v after:\n%s", refused, m.history)
	}
	return !refused
}

func (m *model) anyKey() *modelKey {
	for len(m.keys) == 0 {
		m.create()
	}
	return pick(m, m.keys)
}

func (m *model) anyOwner() string {
	return pick(m, append(ownerNames, "", ownerNames[0], ownerNames[0]))
}

func (m *model) ownerForbids(owner string, keyspace domain.ID) bool {
	o := m.owners[owner]
	return o != nil && (o.disabled || keyspace != "" && o.keyspaces != nil && !slices.Contains(o.keyspaces, keyspace))
}

func (m *model) ensureOwner(owner string) {
	if o := m.owners[owner]; owner != "" && (o == nil || o.deleted) {
		m.owners[owner] = &modelOwner{}
	}
}

func (m *model) create() {
	k := &modelKey{
		name: fmt.Sprint("key ", len(m.history)), owner: m.anyOwner(), keyspace: pick(m, append(slices.Clone(m.keyspaces), "")),
		roles: randomSubset(m, slices.Sorted(maps.Keys(m.roles))), permissions: randomSubset(m, slugs), expired: m.oneIn(6),
	}
	c := KeyChange{Name: domain.Some(k.name), OwnerID: domain.Some(k.owner), Roles: domain.Some(k.roles), Permissions: domain.Some(k.permissions)}
	if m.oneIn(3) {
		k.credits = new(m.rng.Int64N(3))
		c.Credits = domain.Some(&domain.CreditsChange{Remaining: new(*k.credits)})
	}
	place := KeyspaceChoice{k.keyspace, k.keyspace == ""}
	var err error
	if k.expired {
		k.secret, c.ExpiresAt = domain.Secret(k.name), domain.Some(domain.TimeOf(time.Now().Add(-time.Hour)))
		hash := k.secret.Hash()
		row := must(m.s.ImportKeys(m.ctx, m.caller, []ImportRow{{Hash: hex.EncodeToString(hash[:]), KeyChange: c, KeyspaceChoice: place}}, false))[0]
		if k.id = row.ID; row.Error != nil {
			err = domain.Errorf(row.Error.Code, "", "%s", row.Error.Message)
		}
	} else {
		var issued IssuedKey
		issued, err = m.s.Keys.Create(m.ctx, m.caller, CreateKeyRequest{KeyChange: c, KeyspaceChoice: place})
		k.id, k.secret = issued.ID, issued.Secret
	}
	if m.checkOutcome(err, m.ownerForbids(k.owner, k.keyspace), "create %+v", *k) {
		m.ensureOwner(k.owner)
		m.keys = append(m.keys, k)
	}
}

func (m *model) change() {
	k := m.anyKey()
	next, refused := *k, k.revoked
	var c KeyChange
	switch m.rng.IntN(6) {
	case 0:
		next.name += "!"
		c.Name = domain.Some(next.name)
	case 1:
		next.disabled = !k.disabled
		c.Enabled = domain.Some(k.disabled)
	case 2:
		next.owner = m.anyOwner()
		c.OwnerID, refused = domain.Some(next.owner), refused || m.ownerForbids(next.owner, k.keyspace)
	case 3:
		next.roles, next.permissions = randomSubset(m, slices.Sorted(maps.Keys(m.roles))), randomSubset(m, slugs)
		c.Roles, c.Permissions = domain.Some(next.roles), domain.Some(next.permissions)
	case 4:
		next.expired = false
		c.ExpiresAt = domain.Some(domain.Time(0))
	case 5:
		if c.Credits, refused = domain.Some(&domain.CreditsChange{Add: new(int64(2))}), refused || k.credits == nil; !refused {
			next.credits = new(*k.credits + 2)
		}
	}
	if _, err := m.s.Keys.Update(m.ctx, m.caller, k.id, c); m.checkOutcome(err, refused, "change to %+v", next) {
		*k = next
		m.ensureOwner(k.owner)
	}
}

func (m *model) revoke() {
	k := m.anyKey()
	_, err := m.s.Keys.Revoke(m.ctx, m.caller, k.id, "")
	k.revoked = m.checkOutcome(err, false, "revoke %s", k.id)
}

func (m *model) rotate() {
	k := m.anyKey()
	if issued, err := m.s.Keys.Rotate(m.ctx, m.caller, k.id, 0); m.checkOutcome(err, k.revoked, "rotate %s", k.id) {
		k.oldSecrets, k.secret = append(k.oldSecrets, k.secret), issued.Secret
	}
}

func (m *model) spend() {
	k := m.anyKey()
	want := m.expectedCode(k, "", "")
	if want == domain.CodeValid && k.credits != nil {
		if *k.credits == 0 {
			want = domain.CodeUsageExceeded
		}
		k.credits = new(max(*k.credits-1, 0))
	}
	m.assertEqual("a spend", m.verify(VerifyRequest{Secret: k.secret, Cost: 1}).Code, want)
}

func (m *model) putRole() {
	name, permissions := pick(m, roleNames), randomSubset(m, slugs)
	c := RoleChange{domain.RoleChange{Name: domain.Some(name)}, domain.Some(permissions)}
	var err error
	if _, exists := m.roles[name]; exists {
		_, err = m.s.UpdateRole(m.ctx, m.caller, name, c)
	} else {
		_, err = m.s.CreateRole(m.ctx, m.caller, c)
	}
	m.checkOutcome(err, false, "role %s has %v", name, permissions)
	m.roles[name] = permissions
}

func without(items []string, item string) []string {
	return slices.DeleteFunc(slices.Clone(items), func(s string) bool { return s == item })
}

func (m *model) deleteRoleOrPermission() {
	name := pick(m, slices.Concat(roleNames, slugs))
	if _, isRole := m.roles[name]; isRole {
		_, err := m.s.DeleteRole(m.ctx, m.caller, name)
		m.checkOutcome(err, false, "delete role %s", name)
		delete(m.roles, name)
	} else {
		_, missing := m.s.GetPermission(m.ctx, m.caller, name)
		_, err := m.s.DeletePermission(m.ctx, m.caller, name)
		m.checkOutcome(err, missing != nil, "delete permission %s", name)
	}
	for _, k := range m.keys {
		k.roles, k.permissions = without(k.roles, name), without(k.permissions, name)
	}
	for role := range m.roles {
		m.roles[role] = without(m.roles[role], name)
	}
}

func (m *model) revokeWhere(reached func(*modelKey) bool) (n int64) {
	for _, k := range m.keys {
		if !k.revoked && reached(k) {
			k.revoked, n = true, n+1
		}
	}
	return n
}

func (m *model) changeOwner() {
	name := pick(m, ownerNames)
	c := pick(m, []domain.OwnerChange{
		{Enabled: domain.Some(false)}, {Enabled: domain.Some(true)}, {Enabled: domain.Some(true), Keyspaces: domain.Some([]domain.ID(nil))},
		{Keyspaces: domain.Some(randomSubset(m, m.keyspaces))},
	})
	o := m.owners[name]
	if _, err := m.s.UpdateOwner(m.ctx, m.caller, name, c); m.checkOutcome(err, o == nil || o.deleted, "change owner %s %+v", name, c) {
		o.disabled, o.keyspaces = !c.Enabled.Or(!o.disabled), c.Keyspaces.Or(o.keyspaces)
		m.revokeWhere(func(k *modelKey) bool { return k.owner == name && m.ownerForbids(name, k.keyspace) })
	}
}

func (m *model) deleteOwner() {
	name, how := pick(m, ownerNames), pick(m, []DeleteOwnerMode{RevokeOwnerKeys, RevokeOwnerKeys, EraseOwnerAndKeys, EraseOwnerKeepKeys})
	o := m.owners[name]
	if _, err := m.s.DeleteOwner(m.ctx, m.caller, name, how); !m.checkOutcome(err, o == nil || o.deleted && how != EraseOwnerAndKeys, "delete owner %s, %d", name, how) {
		return
	}
	m.revokeWhere(func(k *modelKey) bool { return k.owner == name && how != EraseOwnerKeepKeys })
	if *o = (modelOwner{deleted: true}); how == RevokeOwnerKeys {
		return
	}
	delete(m.owners, name)
	for _, k := range m.keys {
		if k.owner == name {
			if k.owner, k.erased = "", how == EraseOwnerAndKeys; k.erased {
				k.name = ""
			}
		}
	}
}

func (m *model) changeKeyspaces() {
	if len(m.keyspaces) < 3 {
		m.keyspaces = append(m.keyspaces, must(m.s.CreateKeyspace(m.ctx, m.caller, domain.KeyspaceChange{Name: domain.Some("api")})).ID)
		return
	}
	id := pick(m, m.keyspaces)
	if _, err := m.s.DeleteKeyspace(m.ctx, m.caller, id); m.checkOutcome(err, id == m.keyspaces[0], "delete keyspace %s", id) {
		m.keyspaces = slices.DeleteFunc(m.keyspaces, func(other domain.ID) bool { return other == id })
		m.revokeWhere(func(k *modelKey) bool { return k.keyspace == id })
	}
}

func (m *model) revokeMany() {
	a, b := m.anyKey(), m.anyKey()
	r := pick(m, []RevokeKeysRequest{
		{IDs: []domain.ID{a.id, b.id}}, {Secrets: []domain.Secret{a.secret, b.secret}},
		{OwnerID: domain.Some(pick(m, ownerNames))}, {Keyspace: domain.Some(pick(m, m.keyspaces))},
	})
	r.DryRun = true
	foreseen, _ := m.s.RevokeKeys(m.ctx, m.caller, r)
	r.DryRun = false
	if n, err := m.s.RevokeKeys(m.ctx, m.caller, r); m.checkOutcome(err, r.OwnerID.Set && m.owners[r.OwnerID.Value] == nil, "revoke %+v", r) {
		want := m.revokeWhere(func(k *modelKey) bool {
			return slices.Contains(r.IDs, k.id) || slices.Contains(r.Secrets, k.secret) || r.OwnerID == domain.Some(k.owner) || r.Keyspace == domain.Some(k.keyspace)
		})
		m.assertEqual("the dry run's count, and the real one", []int64{foreseen, n}, []int64{want, want})
	}
}

func (m *model) pendingCascades() []domain.Cascade {
	return must(readWithoutQueueing(m.ctx, m.s, func(session *listing.Session) ([]domain.Cascade, error) { return session.PendingCascades(m.ctx, "") }))
}

func (m *model) advanceCascade() {
	if cascades := m.pendingCascades(); len(cascades) > 0 {
		cascade := pick(m, cascades)
		_, err := m.s.commitCascadeBatch(m.ctx, cascade.Org, cascade.ID, domain.SubjectInfo{})
		m.checkOutcome(err, false, "advance a cascade")
	}
}
