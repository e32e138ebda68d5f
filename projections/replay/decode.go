package replay

import (
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
)

// decodeToKeep decodes an event of a ledger, and gives it strings of its own. A ledger's
// events share one buffer for each batch, so keeping one id would keep the whole buffer.
func decodeToKeep(envelope eventstore.Envelope) (domain.RecordedEvent, error) {
	envelope.Type = strings.Clone(envelope.Type)
	envelope.Org = domain.ID(strings.Clone(string(envelope.Org)))
	envelope.Subject = domain.ID(strings.Clone(string(envelope.Subject)))
	envelope.Actor.RootKey = domain.ID(strings.Clone(string(envelope.Actor.RootKey)))
	envelope.Actor.User = strings.Clone(envelope.Actor.User)
	return envelope.Decode()
}

// decodeInParallel decodes a batch on all cores, because usage events are large.
func decodeInParallel(envelopes []eventstore.Envelope) ([]domain.RecordedEvent, error) {
	events := make([]domain.RecordedEvent, len(envelopes))

	var workers errgroup.Group
	perWorker := len(envelopes)/runtime.GOMAXPROCS(0) + 1
	for start := 0; start < len(envelopes); start += perWorker {
		end := min(start+perWorker, len(envelopes))
		workers.Go(func() error {
			for i := start; i < end; i++ {
				event, err := decodeToKeep(envelopes[i])
				if err != nil {
					return err
				}
				events[i] = event
			}
			return nil
		})
	}
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	return events, nil
}
