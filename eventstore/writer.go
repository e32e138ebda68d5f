package eventstore

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/background"
	"github.com/keyledger/keyledger/eventstore/fair"
)

// ErrBusy means that too many of the organization's commands were already waiting. The command was not run.
var ErrBusy = errors.New("too many writes are waiting")

var (
	errStopped     = fmt.Errorf("the node is stopping: %w", ErrUnavailable)
	errInterrupted = fmt.Errorf("the writer was interrupted: %w", ErrUnavailable)
)

// A command's weight is its work under the log's lock, measured in bytes.
const (
	// EventWeight is the weight of an event and its row, apart from their contents.
	EventWeight = 1 << 10
	// MaxBatchWeight is the weight at which a batch is full.
	MaxBatchWeight = 256 * EventWeight
)

// queueCapacity is shared by all organizations. One organization can use half of it.
const queueCapacity = 4096

// Command is a unit of work that a Writer commits.
type Command interface {
	// Organization is the organization whose turn the command uses.
	Organization() domain.ID
	// Urgent commands run before their organization's other commands, and have a capacity of their own in the queue.
	Urgent() bool
	// Weight estimates the command's work: EventWeight for each event, plus the bytes that the command writes.
	Weight() int
}

// BatchFunc runs commands in order under a log's lock, and stores each command's result in the command.
// It may stop early, after at least one command, and returns how many it has run. The others stay in the queue.
// If the transaction fails, it may be called again with the same commands.
type BatchFunc[C Command] func(ctx context.Context, tx *Tx, commands []C) (commandsRun int, err error)

// Writer is a group commit: it takes the commands that are waiting and commits them in one append.
// Batches grow with the load, and no timer delays a command. Organizations take turns: see [fair.Queue].
type Writer[C Command] struct {
	store    *Store
	log      Log
	runBatch BatchFunc[C]
	onCommit func(AppendResult)

	queue   *fair.Queue[*queuedCommand[C]]
	stopped chan struct{}
}

// queuedCommand is a command, and the channel on which its caller waits for the outcome. It implements fair.Task.
type queuedCommand[C Command] struct {
	command C
	// callerGone is the Done channel of the caller's context.
	callerGone <-chan struct{}
	outcome    chan commandOutcome
}

func (q *queuedCommand[C]) Organization() domain.ID { return q.command.Organization() }
func (q *queuedCommand[C]) Urgent() bool            { return q.command.Urgent() }
func (q *queuedCommand[C]) Weight() int             { return max(q.command.Weight(), EventWeight) }

type commandOutcome struct {
	head Head
	err  error
}

// NewWriter returns a Writer for a log.
// onCommit may be nil. It is called after each append, before Do returns for the commands in it.
func NewWriter[C Command](store *Store, log Log, runBatch BatchFunc[C], onCommit func(AppendResult)) *Writer[C] {
	return &Writer[C]{
		store:    store,
		log:      log,
		runBatch: runBatch,
		onCommit: onCommit,
		queue:    fair.NewQueue[*queuedCommand[C]](queueCapacity, MaxBatchWeight),
		stopped:  make(chan struct{}),
	}
}

// Do queues a command and waits until it is committed. It returns the log's head after that commit,
// or ErrBusy if the queue is full. After any other error, the writer may still be using the command.
func (w *Writer[C]) Do(ctx context.Context, command C) (Head, error) {
	queued := newQueuedCommand(ctx, command)
	if err := w.queue.Add(queued); err != nil {
		return Head{}, ErrBusy
	}
	return w.waitFor(ctx, queued)
}

// DoIgnoringQueueLimit is like Do, but queues the command even if the queue is full. It is for work that
// is already under way, such as a background job, so that client traffic cannot starve that work.
func (w *Writer[C]) DoIgnoringQueueLimit(ctx context.Context, command C) (Head, error) {
	queued := newQueuedCommand(ctx, command)
	w.queue.AddIgnoringQueueLimit(queued)
	return w.waitFor(ctx, queued)
}

func newQueuedCommand[C Command](ctx context.Context, command C) *queuedCommand[C] {
	return &queuedCommand[C]{command: command, callerGone: ctx.Done(), outcome: make(chan commandOutcome, 1)}
}

// waitFor waits for the outcome of a command that is in the queue.
func (w *Writer[C]) waitFor(ctx context.Context, queued *queuedCommand[C]) (Head, error) {
	select {
	case outcome := <-queued.outcome:
		return outcome.head, outcome.err
	case <-ctx.Done():
		return Head{}, ctx.Err()
	case <-w.stopped:
		return Head{}, errStopped
	}
}

// QueueLength returns the number of commands that are waiting or being committed.
func (w *Writer[C]) QueueLength() int { return w.queue.Len() }

// Run commits commands until ctx ends. It can be called again after a panic, but not after it has returned.
func (w *Writer[C]) Run(ctx context.Context) error {
	for {
		batch := w.queue.WaitForBatch(ctx)
		if batch == nil {
			close(w.stopped)
			return nil
		}

		if abandoned := abandonedCommands(batch); len(abandoned) > 0 {
			w.queue.Remove(abandoned, 0)
			continue
		}
		w.commit(ctx, batch)
	}
}

// abandonedCommands returns the commands whose callers have gone.
func abandonedCommands[C Command](batch []*queuedCommand[C]) []*queuedCommand[C] {
	var abandoned []*queuedCommand[C]
	for _, queued := range batch {
		if queued.isAbandoned() {
			abandoned = append(abandoned, queued)
		}
	}
	return abandoned
}

// commit appends a batch, and gives each command that was run its outcome. The other commands stay in the queue.
func (w *Writer[C]) commit(ctx context.Context, batch []*queuedCommand[C]) {
	finished := batch
	outcome := commandOutcome{err: errInterrupted}
	var appended appendedBatch
	// The deferred call also runs after a panic, so that no caller is left waiting.
	defer func() { w.finish(finished, outcome, appended.took) }()

	appended, err := w.appendBatch(ctx, batch)
	if errors.Is(err, errWritesSuspended) {
		finished = nil
		background.Sleep(ctx, suspensionPoll)
		return
	}
	if err != nil && !errors.Is(err, ErrUnavailable) && len(batch) > 1 {
		// One command made the transaction fail. Commit each alone, so that only that command fails.
		finished = nil
		for i := range batch {
			w.commit(ctx, batch[i:i+1])
		}
		return
	}
	if err != nil {
		outcome = commandOutcome{err: err}
		return
	}

	finished = batch[:appended.commandsRun]
	if w.onCommit != nil {
		// The next batch waits for onCommit too, so its time counts towards the turn.
		start := time.Now()
		w.onCommit(appended.result)
		appended.took += time.Since(start)
	}
	outcome = commandOutcome{head: appended.result.Head}
}

// appendedBatch describes an attempt to append a batch.
type appendedBatch struct {
	result AppendResult
	// commandsRun is how many of the batch's commands were run.
	commandsRun int
	// took is how long the batch kept the writer busy. It leaves out the wait for the lock, which was caused by other nodes' commands.
	took time.Duration
}

func (w *Writer[C]) appendBatch(ctx context.Context, batch []*queuedCommand[C]) (appendedBatch, error) {
	commands := make([]C, len(batch))
	for i, queued := range batch {
		commands[i] = queued.command
	}

	var appended appendedBatch
	var lockedAt time.Time
	result, err := w.store.appendUnlessSuspended(ctx, w.log, func(ctx context.Context, tx *Tx) error {
		lockedAt = time.Now()
		var err error
		appended.commandsRun, err = w.runBatch(ctx, tx, commands)
		return err
	})

	appended.result = result
	if !lockedAt.IsZero() {
		appended.took = time.Since(lockedAt)
	}
	return appended, err
}

// finish takes commands out of the queue, and hands the outcome to their callers.
func (w *Writer[C]) finish(commands []*queuedCommand[C], outcome commandOutcome, took time.Duration) {
	w.queue.Remove(commands, took)
	for _, queued := range commands {
		queued.outcome <- outcome
	}
}

func (q *queuedCommand[C]) isAbandoned() bool {
	select {
	case <-q.callerGone:
		return true
	default:
		return false
	}
}
