package service

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/nats-io/nats.go"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/relay"
	"github.com/keyledger/keyledger/eventstore/rewinds"
	"github.com/keyledger/keyledger/projections/index"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/replay"
	"github.com/keyledger/keyledger/projections/usage"
)

var rewindSeeds = flag.Int("rewind-seeds", 8, "how many random histories to rewind")

// rewindRig is a service whose database a test can back up and rewind. It runs no follower, so the test chooses the witnesses.
type rewindRig struct {
	*testing.T
	store   *eventstore.Store
	admin   *pgx.Conn
	nc      *nats.Conn
	service *Service
	caller  Caller
}

func newRewindRig(t *testing.T) *rewindRig {
	url := testbed.Database(t)
	r := &rewindRig{T: t, store: must(eventstore.Open(t.Context(), url)), admin: must(pgx.Connect(t.Context(), testbed.Superuser(t, url)))}
	t.Cleanup(r.store.Close)
	t.Cleanup(func() { _ = r.admin.Close(context.Background()) })
	r.must(r.store.Migrate(t.Context()))
	r.nc = must(relay.Connect(testbed.NATS(t).URL()))
	t.Cleanup(r.nc.Close)

	r.service = r.newService()
	root := must(r.service.CreateOrganization(t.Context(), "acme"))
	r.caller = OperatorCaller(root.Org)
	r.caller.Actor.RootKey = root.ID
	return r
}

func (r *rewindRig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// newService returns the service of a node that has just started, and so remembers no spends.
func (r *rewindRig) newService() *Service {
	s := New(Config{Store: r.store, Barrier: eventstore.NewBarrier(r.store, "", nil), Logger: slog.New(slog.DiscardHandler), Lease: time.Minute})
	runUntilTestEnds(r.T, s.Run)
	return s
}

func (r *rewindRig) forEachTable(statement string) {
	r.Helper()
	rows, _ := r.admin.Query(r.Context(), `SELECT tablename FROM pg_tables WHERE schemaname = 'keyledger'`)
	sql := `SET LOCAL session_replication_role = replica; CREATE SCHEMA IF NOT EXISTS backup`
	for _, table := range must(pgx.CollectRows(rows, pgx.RowTo[string])) {
		sql += "; " + strings.ReplaceAll(statement, "$table", table)
	}
	must(r.admin.Exec(r.Context(), sql))
}

func (r *rewindRig) backUp() {
	r.forEachTable(`CREATE TABLE backup.$table AS TABLE keyledger.$table`)
}

func (r *rewindRig) restore() {
	r.forEachTable(`DELETE FROM keyledger.$table; INSERT INTO keyledger.$table OVERRIDING SYSTEM VALUE TABLE backup.$table`)
}

// endHold saves a test from waiting out a lease.
func (r *rewindRig) endHold() {
	must(r.admin.Exec(r.Context(), `UPDATE keyledger.log_state SET suspended_until = '-infinity'`))
}

func (r *rewindRig) head(log eventstore.Log) eventstore.Head {
	return must(eventstore.ReadBounds(r.Context(), r.store.Pool, log)).Head
}

func (r *rewindRig) eventsAfter(log eventstore.Log, position int64, types ...string) []eventstore.Envelope {
	return must(eventstore.Read(r.Context(), r.store.Pool, eventstore.Range{Log: log, After: position, Types: types, Parts: eventstore.SecretParts}))
}

// loadedMemory is the memory of a node that starts now, and so has seen no event.
func (r *rewindRig) loadedMemory() *eventstore.Memory[*index.Index] {
	bounds := must(eventstore.ReadBounds(r.Context(), r.store.Pool, eventstore.Lifecycle))
	return &eventstore.Memory[*index.Index]{
		State: must(index.Load(r.Context(), r.store.Pool)), Head: bounds.Head, HeadTime: bounds.Time,
		Landmarks: must(eventstore.ReadLandmarks(r.Context(), r.store.Pool, bounds.Head.Position)),
	}
}

// followedMemory is the memory of a node that has followed the whole log.
func (r *rewindRig) followedMemory() *eventstore.Memory[*index.Index] {
	memory := r.loadedMemory()
	memory.State = index.New()
	memory.Recent = r.eventsAfter(eventstore.Lifecycle, 0)
	r.must(memory.State.Apply(memory.Recent))
	return memory
}

// publish brings both streams up to date.
func (r *rewindRig) publish() {
	ctx, cancel := context.WithCancel(r.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()
	for _, log := range []eventstore.Log{eventstore.Lifecycle, eventstore.Usage} {
		running.Go(func() { _ = relay.New(r.store, r.nc, log, relay.Options{}).Run(ctx) })
		head := r.head(log)
		testbed.Eventually(r, "the stream has the log", func() bool {
			info, err := must(r.nc.JetStream()).StreamInfo(relay.StreamName(log))
			return err == nil && int64(info.State.LastSeq) == head.Position
		})
	}
}

var witnessKinds = []string{"a node that followed the log", "a node that loaded its keys", "the streams", "a node and the streams"}

// prepareWitness lets one of witnessKinds see the logs, and returns the arguments for repair.
func (r *rewindRig) prepareWitness(kind string) (*Service, *eventstore.Memory[*index.Index]) {
	if strings.HasSuffix(kind, "the streams") {
		r.publish()
	}
	switch kind {
	case "a node that loaded its keys":
		return r.service, r.loadedMemory()
	case "the streams":
		return r.newService(), nil
	default:
		return r.service, r.followedMemory()
	}
}

func (r *rewindRig) repair(s *Service, memory *eventstore.Memory[*index.Index]) {
	r.Helper()
	if memory != nil {
		copied := *memory
		copied.Recent = slices.Clone(memory.Recent)
		memory = &copied
	}
	r.must(s.RepairRewind(r.Context(), Witnesses{
		Memory: memory,
		ForEachUnmatched: func(ctx context.Context, log eventstore.Log, visit func(relay.UnmatchedMessage) error) error {
			return relay.ForEachUnmatched(ctx, r.store, r.nc, log, 0, visit)
		},
	}))
	r.endHold()
}

// key returns a key with everything that it refers to.
func (r *rewindRig) key(id domain.ID) KeyView {
	caller := r.caller
	caller.Detail = Detail{OwnerSettings: true, RolePermissions: true, PermissionEntries: true}
	return must(r.service.Keys.Get(r.Context(), caller, id))
}

// abilities is everything that a secret can do, each as a number of which more is more. An absent ability is 0.
type abilities map[string]int64

const unlimited = domain.MaxSafeInteger

// abilitiesOf asks a freshly loaded index what each secret can do, now and at some later times.
func (r *rewindRig) abilitiesOf(h *randomHistory, now domain.Time) map[domain.Secret]abilities {
	keys := must(index.Load(r.Context(), r.store.Pool))
	balances := must(usage.ReadBalances(r.Context(), r.store.Pool, h.keys))
	rows := listing.NewSession(r.store.Pool, now).Keys
	r.must(rows.Load(r.Context(), h.keys...))
	keyspaces := append([]domain.ID{"", must(r.service.GetOrganization(r.Context(), r.caller)).DefaultKeyspace}, h.keyspaces...)

	all := map[domain.Secret]abilities{}
	for _, secret := range h.secrets {
		can := abilities{}
		all[secret] = can
		for _, hours := range []float64{0, 0.5, 1.5, 20, 50, 80, 24 * 70} {
			at := now.Add(time.Duration(hours * float64(time.Hour)))
			var key domain.ResolvedKey
			found := keys.Find(r.caller.Org, secret.Hash(), at, &key) || keys.Find("", secret.Hash(), at, &key)
			if !found || must(key.Check("", domain.PermissionQuery{}, at)) != domain.CodeValid {
				continue
			}
			grant := func(what string, allowed bool, amount int64) {
				if allowed {
					can[fmt.Sprint(what, " after ", hours, " hours")] = amount
				}
			}
			for _, keyspace := range keyspaces {
				exists := keyspace == "" || keys.HasKeyspace(r.caller.Org, keyspace)
				grant("work in "+string(keyspace), exists && must(key.Check(keyspace, domain.PermissionQuery{}, at)) == domain.CodeValid, 1)
			}
			for _, slug := range slices.Concat(historySlugs, historyRights, []string{"files:other"}) {
				rootPermission, err := domain.ParseRootPermission(slug)
				rootKeyMay := err == nil && key.RootPermissions.Allows(rootPermission.Action, rootPermission.Keyspace)
				grant(slug, rootKeyMay || must(key.Permissions.Satisfies(must(domain.ParsePermissionQuery(slug)))), 1)
			}
			for _, name := range historyLimits {
				for how, requests := range map[string][]domain.RateLimitRequest{"automatic": nil, "named": {{Name: name}}} {
					burst, perHour := int64(unlimited), int64(unlimited)
					charges, _ := key.RateLimitCharges("", requests)
					for _, charge := range charges {
						if charge.Name == name {
							burst, perHour = charge.Limit, charge.Limit*3_600_000/charge.WindowMS
						}
						if charge.Name == name && !charge.IsSliding() {
							burst *= 2
						}
						if charge.Name == name && charge.PerKeyspace {
							// There can be any number of keyspaces.
							burst, perHour = burst<<20, perHour<<20
						}
					}
					grant("burst of "+how+" "+name, true, burst)
					grant("rate of "+how+" "+name, true, perHour)
				}
			}
			for _, interval := range []domain.Interval{domain.Daily, domain.Monthly} {
				hasRefill := key.Plan != nil && key.Plan.Credits != nil
				grant("get a "+string(interval)+" refill from a plan", !hasRefill, unlimited)
				if hasRefill {
					grant("get a "+string(interval)+" refill from a plan", key.Plan.Refill().Interval == interval, key.Plan.Refill().Amount)
				}
			}
			ownerCredits := r.ownerAccount(key.Key.Owner, at).Credits()
			grant("spend its owner's credits", true, cmp.Or(ownerCredits, &domain.Credits{Remaining: unlimited}).Remaining)
			allowance := rows.Cached(key.Key.ID).Allowance
			grant("spend", allowance == nil, unlimited)
			grant("spend", allowance != nil, allowance.Remaining(balances[key.Key.ID], at))
		}
	}
	return all
}

// touches reports whether a lost event is about the key, or about something that the key's access depends on.
func touches(event eventstore.Envelope, key KeyView, plan domain.ID) bool {
	subjects := []domain.ID{key.ID, key.Key.Owner, plan, key.Keyspace}
	permissions := slices.Clone(key.Permissions)
	for _, role := range key.Roles {
		subjects = append(subjects, role.ID)
		permissions = append(permissions, role.Permissions...)
	}
	for _, permission := range permissions {
		subjects = append(subjects, permission.Entry().ID)
	}
	if started, ok := must(event.Decode()).Event.(*domain.CascadeStarted); ok {
		return domain.Cascade{}.Apply(must(event.Decode())).Covers(key.Key) && !started.IsEmpty()
	}
	return slices.Contains(subjects, event.Subject)
}

func TestAfterARepairNoKeyCanDoMoreAndUntouchedKeysAreUnchanged(t *testing.T) {
	t.Parallel()
	for seed := range *rewindSeeds {
		witness := witnessKinds[seed%len(witnessKinds)]
		t.Run(fmt.Sprint("seed ", seed, ", ", witness), func(t *testing.T) {
			t.Parallel()
			r := newRewindRig(t)
			h := &randomHistory{t: t, rng: rand.New(rand.NewPCG(uint64(seed), 14)), s: r.service, caller: r.caller}
			h.start()
			for range h.rng.IntN(40) {
				h.step()
			}

			r.backUp()
			fork, usageFork := r.head(eventstore.Lifecycle), r.head(eventstore.Usage)
			survivors := slices.Clone(h.keys)
			for range 20 + h.rng.IntN(40) {
				h.step()
			}
			now := domain.TimeOf(time.Now())
			before := r.abilitiesOf(h, now)
			lostHead := r.head(eventstore.Lifecycle)
			lost := slices.Concat(r.eventsAfter(eventstore.Lifecycle, fork.Position), r.eventsAfter(eventstore.Usage, usageFork.Position))

			repairer, memory := r.prepareWitness(witness)
			r.restore()

			untouched := map[domain.ID]KeyView{}
			for _, id := range survivors {
				key := r.key(id)
				owners := listing.NewSession(r.store.Pool, now).Owners
				if err := owners.Load(r.Context(), key.Key.Owner); err != nil {
					t.Fatal(err)
				}
				plan := owners.Cached(key.Key.Owner).Plan
				if !slices.ContainsFunc(lost, func(event eventstore.Envelope) bool { return touches(event, key, plan) }) {
					untouched[id] = key
				}
			}
			if len(gainedAbilities(before, r.abilitiesOf(h, now))) == 0 {
				t.Fatal("the rewind gave nothing back, so this history proves nothing")
			}

			r.repair(repairer, memory)
			for _, gained := range gainedAbilities(before, r.abilitiesOf(h, now)) {
				t.Error(gained)
			}
			for id, want := range untouched {
				if got := r.key(id); !reflect.DeepEqual(got, want) {
					t.Errorf("a key that the lost events did not touch has changed from\n%+v to\n%+v", want, got)
				}
			}
			announced := r.eventsAfter(eventstore.Lifecycle, 0, domain.LogRewoundType)
			if len(announced) != 1 {
				t.Fatalf("there are %d log.rewound events, want 1", len(announced))
			}
			if event := must(announced[0].Decode()).Event.(*domain.LogRewound); event.Position != fork.Position || event.LostEvents != lostHead.Position-fork.Position {
				t.Errorf("got %+v, want the loss of positions %d to %d", event, fork.Position+1, lostHead.Position)
			}

			repaired := []eventstore.Head{r.head(eventstore.Lifecycle), r.head(eventstore.Usage)}
			r.repair(repairer, memory)
			if again := []eventstore.Head{r.head(eventstore.Lifecycle), r.head(eventstore.Usage)}; !slices.Equal(again, repaired) {
				t.Error("repeating the repair appended events")
			}
			r.must(replay.Compare(t.Context(), r.store, func(d listing.Difference) error { return fmt.Errorf("%+v", d) }))
		})
	}
}

// gainedAbilities describes one thing for each secret that it can do after, and could not do before.
func gainedAbilities(before, after map[domain.Secret]abilities) []string {
	var gained []string
	for secret, can := range after {
		for what, amount := range can {
			if amount > before[secret][what] {
				gained = append(gained, fmt.Sprintf("the key ending in %s can %s: %d, and before %d", secret[len(secret)-4:], what, amount, before[secret][what]))
				break
			}
		}
	}
	return gained
}

func (r *rewindRig) createKey(change KeyChange) IssuedKey {
	return must(r.service.Keys.Create(r.Context(), r.caller, CreateKeyRequest{KeyChange: change}))
}

func (r *rewindRig) setEnabled(key IssuedKey, enabled bool) {
	must(r.service.Keys.Update(r.Context(), r.caller, key.ID, KeyChange{Enabled: domain.Some(enabled)}))
}

func (r *rewindRig) wantStatus(key IssuedKey, want domain.Status) {
	r.Helper()
	if got := r.key(key.ID).Status; got != want {
		r.Errorf("the key is %s, want %s", got, want)
	}
}

func (r *rewindRig) outcomes() (descriptions []string) {
	all := must(rewinds.List(r.Context(), r.store.Pool))
	if len(all) != 1 {
		r.Fatalf("there are %d rewinds on record, want 1", len(all))
	}
	r.must(rewinds.ForEachOutcome(r.Context(), r.store.Pool, all[0].ID, func(o rewinds.Outcome) error {
		descriptions = append(descriptions, o.Description)
		return nil
	}))
	return descriptions
}

func TestAWitnessThatSawLessAddsNothingAndOneThatSawMoreAddsTheRest(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	paused, reinstated, revoked := r.createKey(KeyChange{}), r.createKey(KeyChange{}), r.createKey(KeyChange{})
	r.backUp()
	r.setEnabled(paused, false)
	sawLess := r.followedMemory()
	r.setEnabled(paused, true)
	r.setEnabled(reinstated, false)
	r.publish()
	must(r.service.Keys.Revoke(r.Context(), r.caller, revoked.ID, ""))
	sawMore := r.followedMemory()
	r.restore()

	r.repair(r.newService(), nil)
	r.wantStatus(paused, domain.StatusActive)
	r.wantStatus(reinstated, domain.StatusDisabled)
	r.wantStatus(revoked, domain.StatusActive)

	// A caller's decision after the repair outlasts witnesses that have no news of that key.
	r.setEnabled(reinstated, true)
	r.repair(r.newService(), sawLess)
	r.repair(r.newService(), sawMore)
	r.wantStatus(paused, domain.StatusActive)
	r.wantStatus(reinstated, domain.StatusActive)
	r.wantStatus(revoked, domain.StatusRevoked)

	if got := r.outcomes(); len(got) != 2 || len(r.eventsAfter(eventstore.Lifecycle, 0, domain.LogRewoundType)) != 1 {
		t.Errorf("the outcomes are %q, want one rewind with one log.rewound, a disable and a revoke", got)
	}
}

func (r *rewindRig) secretState(key IssuedKey) SecretState {
	return must(r.service.Keys.LookupSecret(r.Context(), r.caller, key.Secret)).State
}

func TestAnOldSecretThatWasEndedStaysEndedAfterARewind(t *testing.T) {
	t.Parallel()
	for _, fromMemory := range []bool{true, false} {
		r := newRewindRig(t)
		r.must(r.service.raiseFormatIfPossible(t.Context(), 0))
		first := r.createKey(KeyChange{})
		second := must(r.service.Keys.Rotate(t.Context(), r.caller, first.ID, 3600))
		must(r.service.Keys.Rotate(t.Context(), r.caller, first.ID, 3600))
		r.backUp()
		must(r.service.Keys.EndOverlap(t.Context(), r.caller, first.ID, domain.Some(2)))
		memory := r.followedMemory()
		if !fromMemory {
			memory = nil
			r.publish()
		}
		r.restore()

		r.repair(r.service, memory)
		r.wantStatus(first, domain.StatusActive)
		if r.secretState(first) != SecretPrevious || r.secretState(second) != SecretRetired {
			t.Errorf("from memory %v: the old secrets are %s and %s", fromMemory, r.secretState(first), r.secretState(second))
		}
	}
}

func TestALostRotationIsMadeAgainFromMemoryAndDisablesTheKeyFromAStream(t *testing.T) {
	t.Parallel()
	for _, fromMemory := range []bool{true, false} {
		r := newRewindRig(t)
		key := r.createKey(KeyChange{})
		r.backUp()
		rotated := must(r.service.Keys.Rotate(t.Context(), r.caller, key.ID, 0))
		r.createKey(KeyChange{})
		memory := r.followedMemory()
		r.publish()
		r.restore()

		if !fromMemory {
			r.repair(r.service, nil)
			r.wantStatus(key, domain.StatusDisabled)
			if got := strings.Join(r.outcomes(), "\n"); !strings.Contains(got, "new secret") || !strings.Contains(got, lostSubject) {
				t.Errorf("the outcomes lack the rotated key or the lost key:\n%s", got)
			}
			continue
		}
		r.repair(r.service, memory)
		r.wantStatus(key, domain.StatusActive)
		if r.secretState(rotated) != SecretCurrent || r.secretState(key) != SecretRetired {
			t.Error("the key does not have just its new secret")
		}
	}
}

func TestALostErasureIsMadeAgain(t *testing.T) {
	t.Parallel()
	for _, fromMemory := range []bool{true, false} {
		r := newRewindRig(t)
		r.createKey(KeyChange{OwnerID: domain.Some("forget-me"), Name: domain.Some("forget-me too")})
		r.backUp()
		must(r.service.DeleteOwner(t.Context(), r.caller, "forget-me", EraseOwnerAndKeys))
		memory := r.followedMemory()
		if !fromMemory {
			memory = nil
			r.publish()
		}
		r.restore()
		r.repair(r.service, memory)

		r.forEachTable(`DO $$ BEGIN IF EXISTS (SELECT FROM keyledger.$table t WHERE t::text LIKE '%forget-me%') THEN
			RAISE '$table still has the erased text'; END IF; END $$`)
	}
}

func TestCreditsThatACallerGrantedAfterTheRewindOutlastALateWitness(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	withCredits := func(n int64) KeyChange {
		return KeyChange{Credits: domain.Some(&domain.CreditsChange{Remaining: &n})}
	}
	spent, toppedUp := r.createKey(withCredits(10)), r.createKey(withCredits(10))
	r.backUp()
	must(r.service.spendCredits(t.Context(), spendRequest{org: r.caller.Org, charge: domain.Charge{Key: spent.ID, Cost: 7}}))
	must(r.service.spendCredits(t.Context(), spendRequest{org: r.caller.Org, charge: domain.Charge{Key: toppedUp.ID, Cost: 7}}))
	r.restore()

	must(r.newService().Keys.Update(t.Context(), r.caller, toppedUp.ID, withCredits(500)))
	r.repair(r.service, nil)
	if a, b := r.key(spent.ID).Credits.Remaining, r.key(toppedUp.ID).Credits.Remaining; a != 3 || b != 500 {
		t.Errorf("the balances are %d and %d, want 3 and 500", a, b)
	}
}

func TestALateWitnessDoesNotWidenWhatACallerHasSetSinceTheRewind(t *testing.T) {
	t.Parallel()
	for _, fromMemory := range []bool{true, false} {
		r := newRewindRig(t)
		limits := func(limit, windowMS int64) domain.Optional[[]domain.RateLimit] {
			return domain.Some([]domain.RateLimit{{Name: "requests", Limit: limit, WindowMS: windowMS}})
		}
		key := r.createKey(KeyChange{OwnerID: domain.Some("first"), RateLimits: limits(1000, 60_000)})
		r.backUp()
		expiry := domain.TimeOf(time.Now().Add(time.Hour))
		must(r.service.Keys.Update(t.Context(), r.caller, key.ID, KeyChange{ExpiresAt: domain.Some(expiry)}))
		memory := r.followedMemory()
		if !fromMemory {
			memory = nil
			r.publish()
		}
		r.restore()

		later := KeyChange{OwnerID: domain.Some("second"), RateLimits: limits(5, 1000)}
		want := must(r.newService().Keys.Update(t.Context(), r.caller, key.ID, later)).KeyTerms
		want.ExpiresAt = expiry
		r.repair(r.service, memory)
		if got := r.key(key.ID).KeyTerms; !reflect.DeepEqual(got, want) {
			t.Errorf("the terms are %+v, want %+v", got, want)
		}
	}
}

func TestAQueuedSpendForALostKeyIsNeitherPaidNorRefusedForItsBalance(t *testing.T) {
	t.Parallel()
	r := newRewindRig(t)
	r.backUp()
	key := r.createKey(KeyChange{Credits: domain.Some(&domain.CreditsChange{Remaining: new(int64(10))})})
	r.restore()

	result, err := r.service.spendCredits(t.Context(), spendRequest{org: r.caller.Org, charge: domain.Charge{Key: key.ID, Cost: 1}})
	if clientErr := domain.AsError(err); clientErr == nil || clientErr.Code != domain.Unavailable {
		t.Errorf("got %+v and %v, want an error that asks for a retry", result, err)
	}
}
