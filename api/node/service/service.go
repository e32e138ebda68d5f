package service

import (
	"context"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/keyledger/keyledger/api/node/internal/ratelimit"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/fair"
	"github.com/keyledger/keyledger/projections/addresses"
	"github.com/keyledger/keyledger/projections/index"
	"github.com/keyledger/keyledger/projections/listing"
	"github.com/keyledger/keyledger/projections/usage"
)

// These aliases let the APIs name what the use cases take and return, without importing the projections.
type (
	KeyView        = listing.KeyView
	RoleView       = listing.RoleView
	PlanView       = listing.PlanView
	OwnerView      = listing.OwnerView
	OwnerFilter    = listing.OwnerFilter
	Detail         = listing.Detail
	PermissionView = listing.PermissionView
	KeyFilter      = listing.KeyFilter
	KeyScope       = listing.KeyScope
	Cursor         = listing.Cursor
	PageRequest    = listing.PageRequest
	Page[T any]    = listing.Page[T]
	Usage          = usage.Report

	OrganizationUse = listing.OrganizationUse
)

// BareKeys is the Detail of an API that shows none of the fields of a key that can be large.
var BareKeys = listing.BareKeys

// A key belongs to an owner, to a keyspace or to the whole organization.
const (
	ScopeOwner        = listing.ScopeOwner
	ScopeKeyspace     = listing.ScopeKeyspace
	ScopeOrganization = listing.ScopeOrganization
)

// Config holds the dependencies and settings of a Service.
type Config struct {
	// Store, Barrier and Logger are required.
	Store   *eventstore.Store
	Barrier *eventstore.Barrier
	Logger  *slog.Logger
	// Keyring may be empty. The Service then refuses to create recoverable keys and webhooks.
	Keyring Keyring

	// An operator's command leaves the remaining fields unset, because it never authenticates or verifies.
	Follower       *eventstore.Follower[*index.Index]
	Tallies        *usage.Tallies
	RootKeyTallies *usage.RootKeyTallies
	Addresses      *addresses.Collector
	Limiter        *ratelimit.Limiter
	CachePolls     *eventstore.CachePolls
	// ServeStale is how long the node keeps answering verifies after its lease has ended.
	ServeStale time.Duration
	Metrics    Metrics
	// Lease is the length of the node's lease.
	Lease time.Duration
	// OlderNodeGrace is how long a lapsed lease of an older node keeps the log's format from rising.
	OlderNodeGrace time.Duration
	// MaxConnections is how many client connections the node serves. Event streams may use only some of them.
	MaxConnections int
	// MaxCaches is how many caches of one organization may have a lease at once.
	MaxCaches int
	// UsageWindow is the longest that the node keeps usage counts in memory.
	UsageWindow time.Duration
	EventSearch EventSearchLimits
}

// Metrics records how long the use cases take, and how they end. Every verify calls it, so it must be fast.
type Metrics interface {
	ObserveVerify(code domain.Code, stale bool, took time.Duration)
	ObserveCachedVerifies(count int64)
	ObserveBarrierWait(took time.Duration)
	ObserveQuotaRefusal(quota string)
}

// Service provides all the use cases.
type Service struct {
	// Keys and RootKeys provide the same use cases, for customer keys and for root keys.
	Keys     KeyService
	RootKeys KeyService
	// Portal provides the use cases of customers who manage their own keys.
	Portal PortalService
	Caches *CacheService
	// CPUSlots makes long computations take turns. The APIs use it too, for large bodies and responses.
	CPUSlots *fair.CPUSlots

	config Config

	lifecycleWriter *eventstore.Writer[*writeCommand]
	listingWriter   listing.Writer
	listingReader   *listing.Reader
	spendWriter     *eventstore.Writer[*spendCommand]
	refusedSpends   refusedSpends
	balanceReads    *fair.Queue[*balanceRead]
	noticesSaved    background.Signal
	tagLimiter      usage.TagLimiter
	rootKeyUses     *rootKeyUses

	// readSlots limits how many of the callers' reads use the database at once.
	readSlots     *fair.Semaphore
	streamLimiter *streamLimiter
	streamBudget  *fair.Budget

	recentSpends recentSpends
	// repairMu lets one RepairRewind run at a time.
	repairMu sync.Mutex
	// seenFormat is the log's format when RunFormatUpgrade last looked. It is 0 before the first look.
	seenFormat atomic.Int64
}

// New returns a Service. Its writes are committed only while Run is running.
func New(config Config) *Service {
	s := &Service{config: config, CPUSlots: fair.NewCPUSlots(runtime.GOMAXPROCS(0))}

	s.listingReader = listing.NewReader(config.Store)
	s.Keys = KeyService{
		service:     s,
		kind:        domain.KindKey,
		readAction:  domain.ReadKeys,
		writeAction: domain.WriteKeys,
	}
	s.RootKeys = KeyService{
		service:     s,
		kind:        domain.KindRootKey,
		readAction:  domain.ReadRootKeys,
		writeAction: domain.WriteRootKeys,
	}

	s.Portal = PortalService{service: s}
	s.Caches = newCacheService(s)

	runWriteBatch := withPanicRecovery(config.Logger, "run writes", s.runWrites)
	s.lifecycleWriter = eventstore.NewWriter(config.Store, eventstore.Lifecycle, runWriteBatch, config.Barrier.OnCommit)

	s.rootKeyUses = &rootKeyUses{tallies: config.RootKeyTallies, addresses: config.Addresses}
	s.spendWriter = s.newSpendWriter(decideSpends)
	s.balanceReads = fair.NewQueue[*balanceRead](maxWaitingBalanceReads, balanceReadBatchSize)

	maxRunningReads := config.Store.Pool.Config().MaxConns - reservedConnections
	s.streamLimiter = newStreamLimiter(config.MaxConnections)
	s.streamBudget = fair.NewBudget(streamBudgetBytes)
	s.readSlots = fair.NewSemaphore(int(maxRunningReads), maxWaitingReads)
	return s
}

func (s *Service) newSpendWriter(decideBatch eventstore.BatchFunc[*spendCommand]) *eventstore.Writer[*spendCommand] {
	decideBatch = withPanicRecovery(s.config.Logger, "spend credits", decideBatch)
	return eventstore.NewWriter(s.config.Store, eventstore.Usage, decideBatch, s.recentSpends.remember)
}

// withPanicRecovery logs a panic in decideBatch and turns it into an internal error. The writer then
// rolls the batch back and runs each command again on its own, so only the command that panics fails.
func withPanicRecovery[C eventstore.Command](
	logger *slog.Logger, job string, decideBatch eventstore.BatchFunc[C],
) eventstore.BatchFunc[C] {
	return func(ctx context.Context, log *eventstore.Tx, commands []C) (int, error) {
		var decided int
		err := background.CatchPanic(logger, job, func() error {
			var err error
			decided, err = decideBatch(ctx, log, commands)
			return err
		})
		return decided, err
	}
}

// Run commits writes until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	start := func(job string, run func(context.Context) error) {
		group.Go(func() error { return background.RestartOnPanic(ctx, s.config.Logger, job, run) })
	}
	start("commit writes", s.lifecycleWriter.Run)
	start("commit spends", s.spendWriter.Run)
	start("read balances", s.runBalanceReads)
	start("release writes at the barrier", s.config.Barrier.Run)
	return group.Wait()
}

// QueuedWrites returns how many commands are waiting to be appended to a log.
func (s *Service) QueuedWrites(log eventstore.Log) int {
	if log == eventstore.Usage {
		return s.spendWriter.QueueLength()
	}
	return s.lifecycleWriter.QueueLength()
}
