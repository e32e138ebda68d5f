package usage_test

import (
	"bytes"
	"log/slog"
	"sync/atomic"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/usage"
)

// panickingLog panics on each line that contains trigger, and counts the panics that are then logged.
type panickingLog struct {
	trigger   string
	recovered atomic.Int64
}

func (l *panickingLog) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte("recovered from a panic")) {
		l.recovered.Add(1)
	} else if bytes.Contains(line, []byte(l.trigger)) {
		panic("the log is broken")
	}
	return len(line), nil
}

func (l *panickingLog) logger() *slog.Logger {
	return slog.New(slog.NewTextHandler(l, &slog.HandlerOptions{Level: slog.LevelDebug}))
}

func (l *panickingLog) awaitRecovery(t *testing.T) {
	t.Helper()
	testbed.Eventually(t, "a panic is logged", func() bool { return l.recovered.Load() > 0 })
}

func TestAPanicJustBeforeShutdownLosesNoVerify(t *testing.T) {
	t.Parallel()
	db, key := newDatabase(t), newID()
	link := testbed.NewProxy(t, db.url)
	log := &panickingLog{trigger: "failing, and trying again"}
	tallies := usage.NewTallies(open(t, link.URL()).Store, time.Hour, log.logger())
	shutDown := start(t, tallies.Run)

	// The first verify is in a failed append when the panic happens. The second verify is still in its shard.
	link.Cut()
	add(tallies, org, key, domain.CodeValid, noon)
	log.awaitRecovery(t)
	add(tallies, org, key, domain.CodeValid, noon)
	link.Restore()
	shutDown()

	db.catchUp()
	want(t, "total", db.report(key).Total, 2)
}

func TestTheConsumerKeepsCountingAfterItsSubscriptionPanics(t *testing.T) {
	t.Parallel()
	db, key := newDatabase(t), newID()
	// Without NATS, each subscription logs this message on its own goroutine.
	log := &panickingLog{trigger: "usage is read from Postgres"}
	start(t, usage.NewConsumer(db.Store, nil, log.logger()).Run)
	log.awaitRecovery(t)

	db.use(key)
	db.awaitTotal(key, 1)
}
