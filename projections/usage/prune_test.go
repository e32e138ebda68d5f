package usage_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
	"github.com/keyledger/keyledger/projections/usage"
)

// stored is what the tables say of some keys.
func (db *database) stored(keys []domain.ID) usage.InMemory {
	db.t.Helper()
	balances, err := usage.ReadBalances(db.t.Context(), db.Pool, keys)
	ok(db.t, err)
	stored := usage.InMemory{}
	for _, key := range keys {
		u, byCode := domain.Usage{LastUsedAt: db.lastUsed(key), Balance: balances[key]}, db.report(key).ByCode
		for i, code := range domain.CountedCodes {
			u.Totals[i] = byCode[code]
		}
		lastUses, err := usage.ReadLastUsed(db.t.Context(), db.Pool, []domain.ID{key})
		ok(db.t, err)
		u.PreviousSecrets = lastUses[key].PreviousSecrets
		if !reflect.DeepEqual(u, domain.Usage{}) {
			stored[key] = u
		}
	}
	return stored
}

func (db *database) folded() usage.InMemory {
	db.t.Helper()
	fold := usage.InMemory{}
	for _, e := range db.events() {
		r, err := e.Decode()
		ok(db.t, err)
		ok(db.t, fold.Apply(r))
	}
	return fold
}

// restored copies the log to a new database, and fills its tables.
func (db *database) restored() *database {
	db.t.Helper()
	ctx, to := db.t.Context(), newDatabase(db.t)
	b, err := eventstore.ReadBounds(ctx, db.Pool, eventstore.Usage)
	ok(db.t, err)
	ok(db.t, pgx.BeginFunc(ctx, to.Pool, func(tx pgx.Tx) error {
		ok(db.t, eventstore.Insert(ctx, tx, eventstore.Usage, db.events()))
		_, err := tx.Exec(ctx, `UPDATE keyledger.heads SET position = $1, hash = $2, pruned_position = $3, pruned_hash = $4 WHERE log = 'usage'`,
			b.Head.Position, b.Head.Hash[:], b.Pruned.Position, b.Pruned.Hash[:])
		ok(db.t, err)
		return usage.Populate(ctx, tx)
	}))
	return to
}

func (db *database) prune(before domain.Time) int64 {
	db.t.Helper()
	n, err := usage.Prune(db.t.Context(), db.Store, before)
	ok(db.t, err)
	return n
}

// watershed returns a time after every event so far, and not after any later one.
func (db *database) watershed() (now domain.Time) {
	db.t.Helper()
	b, err := eventstore.ReadBounds(db.t.Context(), db.Pool, eventstore.Usage)
	ok(db.t, err)
	testbed.Eventually(db.t, "the database's clock moves", func() bool {
		ok(db.t, db.Pool.QueryRow(db.t.Context(), `SELECT clock_timestamp()`).Scan(postgres.Time(&now)))
		return now > b.Time
	})
	return now
}

func TestPruningTakesOldEventsAndTheirBucketsAndKeepsTheTotals(t *testing.T) {
	t.Parallel()
	db, key := newDatabase(t), newID()
	db.use(key, key)
	before := db.watershed()
	db.record(func(tallies *usage.Tallies) { add(tallies, org, key, domain.CodeValid, noon.Add(day)) })

	want(t, "events pruned, though no consumer has run", db.prune(before), 1)
	valid := func(n int64) map[domain.Code]int64 { return map[domain.Code]int64{domain.CodeValid: n} }
	want(t, "report", db.report(key), usage.Report{Total: 3, ByCode: valid(3), Buckets: []usage.Bucket{{Start: noon.Add(day), Total: 1, ByCode: valid(1)}}})
	want(t, "events pruned the second time", db.prune(before), 0)
}

func TestARandomHistoryComesToTheSameThroughPrunesRebuildsAndARestore(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 0))
			db, keys, model, times := newDatabase(t), newIDs(12), usage.InMemory{}, []domain.Time{1}
			for range 12 {
				rootKeyTallies := usage.NewRootKeyTallies(db.Store, time.Hour, quiet)
				db.record(func(tallies *usage.Tallies) {
					for range random.IntN(12) {
						key, outcome, at := keys[random.IntN(10)], random.IntN(len(domain.Codes)), noon+domain.Time(random.IntN(10_000_000))
						code, rotation := domain.CountedCodes[outcome], random.IntN(3)
						if isRootKey := key == keys[0] || key == keys[1]; isRootKey {
							rootKeyTallies.Add(usage.RootKeyUses{Org: org, Key: key, Code: code, SecretRotation: rotation, Requests: 1, LastAt: at})
						} else {
							tallies.Add(usage.Verify{Org: org, Key: key, Code: code, Cost: 1, SecretRotation: rotation, At: at})
						}
						u := model[key]
						if u.Totals[outcome]++; code.CountsAsUse() {
							u.LastUsedAt = max(u.LastUsedAt, at)
						}
						if code.CountsAsUse() && rotation != 0 {
							u.PreviousSecrets = u.PreviousSecrets.With(domain.PreviousSecretUse{Rotation: rotation, LastUsedAt: at})
						}
						model[key] = u
					}
				})
				start(t, rootKeyTallies.Run)()
				spender := keys[8+random.IntN(4)]
				remaining, err := db.spend(spender)
				ok(t, err)
				u, events := model[spender], db.events()
				u.Balance = domain.Balance{AllowancePosition: 7, Remaining: remaining, At: events[len(events)-1].Time}
				model[spender] = u

				times = append(times, db.watershed())
				db.prune(times[random.IntN(len(times))])
				if db.wantNoDifference(); random.IntN(4) == 0 {
					ok(t, usage.Rebuild(t.Context(), db.Store))
				}
				db.catchUp()
				want(t, "the tables", db.stored(keys), model)
				want(t, "a fold of what is left", db.folded(), model)
			}
			restored := db.restored()
			want(t, "the restored tables", restored.stored(keys), model)
			for _, key := range keys {
				want(t, "a restored report", restored.report(key), db.report(key))
			}
			restored.wantNoDifference()
		})
	}
}

func TestPruningAgainAndAgainLeavesOneRestatementOfEachKey(t *testing.T) {
	t.Parallel()
	db, keys := newDatabase(t), newIDs(3000) // more than one transaction prunes
	for range 4 {
		db.use(keys...)
	}
	for size, round := len(db.events()), 0; round < 3; round++ {
		var nodes sync.WaitGroup
		for range 2 {
			nodes.Go(func() {
				if _, err := usage.Prune(t.Context(), db.Store, domain.MaxTime); err != nil {
					t.Error(err)
				}
			})
		}
		nodes.Wait()
		events, restated := db.events(), 0
		for _, e := range events {
			r, err := e.Decode()
			ok(t, err)
			restated += len(r.Event.(*domain.UsagePruned).Keys)
		}
		want(t, "restatements", restated, len(keys))
		if len(events) > size {
			t.Fatalf("the log grew from %d events to %d", size, len(events))
		}
		size = len(events)
	}
	db.wantNoDifference()
	for _, u := range db.folded() {
		want(t, "total", u.Totals.Total(), 4)
	}
}

func TestCompareNamesEachEditedRowAndRebuildMendsIt(t *testing.T) {
	t.Parallel()
	db, keys := newDatabase(t), newIDs(8)
	db.use(keys[:7]...)
	db.record(func(tallies *usage.Tallies) { add(tallies, org, keys[4], domain.CodeValid, noon.Add(day)) })
	_, err := db.spend(keys[5])
	ok(t, err)
	db.wantNoDifference() // to be behind is not to differ
	db.catchUp()
	before := db.stored(keys)

	edits := map[domain.ID]string{
		keys[0]: `UPDATE keyledger.last_used SET last_used_at = now() WHERE key_id = $1`,
		keys[1]: `UPDATE keyledger.last_used SET totals = '{9}' WHERE key_id = $1`,
		keys[2]: `UPDATE keyledger.last_used SET hour_counts = '{1,1}' WHERE key_id = $1`,
		keys[3]: `DELETE FROM keyledger.last_used WHERE key_id = $1`,
		keys[4]: `DELETE FROM keyledger.usage_hours WHERE key_id = $1`,
		keys[5]: `UPDATE keyledger.balances SET remaining = 5 WHERE key_id = $1`,
		keys[7]: `INSERT INTO keyledger.balances VALUES ($1, 7, 5, now())`,
		"":      `UPDATE keyledger.usage_cursor SET position = 99 WHERE $1 = ''`,
	}
	for key, edit := range edits {
		db.exec(edit, key)
	}
	found := db.differences()
	for key, edit := range edits {
		if found[key] == nil {
			t.Errorf("not named: %s", edit)
		}
	}
	want(t, "keys named", len(found), len(edits))
	want(t, "a difference", found[keys[2]], []string{"the count of RATE_LIMITED in the hour 2026-03-10 12:00:00+00 has 1; the log has nothing"})

	ok(t, usage.Rebuild(t.Context(), db.Store))
	db.wantNoDifference()
	want(t, "the tables", db.stored(keys), before)
}

func TestRebuildingAndPruningUnderTrafficNeverShowAWrongCountOrBalance(t *testing.T) {
	t.Parallel()
	db, nc, key := newDatabase(t), connect(t, testbed.NATS(t)), newID()
	db.relay(nc)
	db.consume(nc)
	// chore does a thing five times, beside the traffic.
	var chores sync.WaitGroup
	var running atomic.Int64
	defer chores.Wait()
	chore := func(do func() error) {
		running.Add(1)
		chores.Go(func() {
			defer running.Add(-1)
			for range 5 {
				if err := do(); err != nil {
					t.Error(err)
				}
			}
		})
	}
	rebuild := func() error { return usage.Rebuild(t.Context(), db.Store) }
	prune := func() error {
		_, err := usage.Prune(t.Context(), db.Store, domain.TimeOf(time.Now()))
		return err
	}
	chore(rebuild)
	chore(func() error { return errors.Join(prune(), rebuild()) })
	chore(prune)

	var uses, shown int64
	for uses < 20 || running.Load() > 0 {
		uses++
		db.use(key)
		remaining, err := db.spend(key)
		ok(t, err)
		want(t, "balance", remaining, 1_000_000-uses)
		total := db.report(key).Total
		if total < shown || total > uses {
			t.Fatalf("after %d uses the total went from %d to %d", uses, shown, total)
		}
		shown = total
	}
	db.awaitTotal(key, uses)
	db.wantNoDifference()
}
