package relay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// Without Options.MaxBytes, a new stream gets the largest size limit in this range that NATS has space for.
const (
	defaultMaxBytes  = 1 << 30
	smallestMaxBytes = 2 << 20
)

// These JetStream error codes can mean that NATS has no space for a stream.
const (
	errCodeAccountFull      jetstream.ErrorCode = 10002
	errCodeNoSuitablePeers  jetstream.ErrorCode = 10005
	errCodeStorageFull      jetstream.ErrorCode = 10047
	errCodeAboveStreamLimit jetstream.ErrorCode = 10122
)

// errCodeTemporarilyUnavailable is the JetStream error code of a cluster that has no leader.
const errCodeTemporarilyUnavailable jetstream.ErrorCode = 10008

// openStream returns the log's stream with current information. It creates the stream if the stream does not exist.
func (r *Relay) openStream(ctx context.Context) (jetstream.Stream, error) {
	if !r.js.Conn().IsConnected() {
		return nil, errors.New("NATS is not connected")
	}
	stream, err := r.getOrCreateStream(ctx)
	if err != nil {
		return nil, fmt.Errorf("open the stream: %w", err)
	}
	if !r.optionsApplied {
		r.applyOptions(ctx, stream.CachedInfo().Config)
	}
	return stream, nil
}

func (r *Relay) getOrCreateStream(ctx context.Context) (jetstream.Stream, error) {
	stream, err := r.js.Stream(ctx, StreamName(r.log))
	if err == nil {
		return stream, nil
	}
	if !errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, err
	}

	// Another node may create the stream first.
	if err := r.createStream(ctx); err != nil && !errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		return nil, err
	}
	return r.js.Stream(ctx, StreamName(r.log))
}

func (r *Relay) createStream(ctx context.Context) error {
	config := jetstream.StreamConfig{
		Name:        StreamName(r.log),
		Description: "Keyledger's " + string(r.log) + " log. A message's sequence is its event's position.",
		Subjects:    []string{SubjectWildcard(r.log)},
		Storage:     jetstream.FileStorage,
		Discard:     jetstream.DiscardOld,
		Replicas:    max(r.options.Replicas, 1),
		MaxBytes:    r.options.MaxBytes,
	}
	if config.MaxBytes == 0 {
		return r.createStreamThatFits(ctx, config)
	}
	_, err := r.js.CreateStream(ctx, config)
	return err
}

// createStreamThatFits creates the stream with a size limit that NATS has space for.
func (r *Relay) createStreamThatFits(ctx context.Context, config jetstream.StreamConfig) error {
	account, err := r.js.AccountInfo(ctx)
	if err != nil {
		return fmt.Errorf("read the account's limits: %w", err)
	}
	tier := account.Tiers[fmt.Sprint("R", config.Replicas)]
	accountBytes := cmp.Or(tier.Limits.MaxStore, account.Limits.MaxStore)

	config.MaxBytes = defaultMaxBytes
	if accountBytes > 0 {
		// Taking a quarter of the account leaves space for the other log and for the account's other uses.
		config.MaxBytes = min(defaultMaxBytes, accountBytes/4/int64(config.Replicas))
	}

	// NATS reveals the size of its disk only by rejecting a stream. Each attempt asks for
	// a third of the previous size. Halving could land exactly on a round disk limit,
	// which would leave nothing for the other log.
	for {
		_, err := r.js.CreateStream(ctx, config)
		if !isOutOfSpace(err) {
			return err
		}
		config.MaxBytes /= 3
		if config.MaxBytes < smallestMaxBytes {
			return err
		}
	}
}

func isOutOfSpace(err error) bool {
	apiErr, ok := errors.AsType[*jetstream.APIError](err)
	if !ok {
		return false
	}
	switch apiErr.ErrorCode {
	case errCodeAccountFull, errCodeStorageFull, errCodeAboveStreamLimit:
		return true
	case errCodeNoSuitablePeers:
		return strings.Contains(apiErr.Description, "storage")
	default:
		return false
	}
}

// applyOptions updates an existing stream with the options that were set. The
// relay does this only once, so that nodes with different options do not keep
// overwriting each other. All other settings are left to the operator.
func (r *Relay) applyOptions(ctx context.Context, config jetstream.StreamConfig) {
	replicas := cmp.Or(r.options.Replicas, config.Replicas)
	maxBytes := cmp.Or(r.options.MaxBytes, config.MaxBytes)
	if replicas == config.Replicas && maxBytes == config.MaxBytes {
		r.optionsApplied = true
		return
	}

	config.Replicas = replicas
	config.MaxBytes = maxBytes
	_, err := r.js.UpdateStream(ctx, config)
	if isPermanentError(err) {
		r.logger.Warn("the stream keeps its old replicas and size limit", "error", err)
	} else if err != nil {
		// NATS did not answer, or has no leader yet, so the next round tries again.
		return
	}
	r.optionsApplied = true
}

// isPermanentError reports whether NATS answered with an error that another attempt would get too.
func isPermanentError(err error) bool {
	apiErr, ok := errors.AsType[*jetstream.APIError](err)
	return ok && apiErr.ErrorCode != errCodeTemporarilyUnavailable
}
