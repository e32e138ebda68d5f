package usage

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

// A notice is a lifecycle event that says that a balance is low. The spend that causes a notice holds only the
// usage log's lock, so the spend's transaction saves the notice in the table credit_notices. A later append to the
// lifecycle log deletes the notice from that table and records it. No failure can therefore lose or repeat a notice.

// SaveNotices makes an append to the usage log save notices when it commits.
func SaveNotices(tx *eventstore.Tx, notices []domain.RecordedEvent) error {
	if len(notices) == 0 {
		return nil
	}
	var orgs, subjects, types, data []string
	for _, notice := range notices {
		parts, err := domain.Encode(notice.Event)
		if err != nil {
			return fmt.Errorf("encode %s: %w", notice.Type(), err)
		}
		orgs = append(orgs, string(notice.Org))
		subjects = append(subjects, string(notice.Subject))
		types = append(types, notice.Type())
		data = append(data, string(parts.Public))
	}
	tx.ExecAtCommit(`INSERT INTO keyledger.credit_notices (organization_id, subject, type, data)
		SELECT * FROM unnest($1::text[], $2::text[], $3::text[], $4::text[]::json[])`, orgs, subjects, types, data)
	return nil
}

// HasNotices reports whether any notice is waiting.
func HasNotices(ctx context.Context, db postgres.Querier) (bool, error) {
	var waiting bool
	if err := db.QueryRow(ctx, `SELECT EXISTS (SELECT FROM keyledger.credit_notices)`).Scan(&waiting); err != nil {
		return false, fmt.Errorf("look for notices of low credits: %w", err)
	}
	return waiting, nil
}

// TakeNotices deletes and returns the oldest notices. Call it in the append that records them.
func TakeNotices(ctx context.Context, tx postgres.Querier, limit int) ([]domain.RecordedEvent, error) {
	rows, _ := tx.Query(ctx, `WITH taken AS (
			DELETE FROM keyledger.credit_notices
			WHERE number = ANY(ARRAY(SELECT number FROM keyledger.credit_notices ORDER BY number LIMIT $1)) RETURNING *
		) SELECT organization_id, subject, type, data FROM taken ORDER BY number`, limit)
	notices, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (domain.RecordedEvent, error) {
		envelope := eventstore.Envelope{Version: domain.SchemaVersion}
		err := row.Scan(postgres.Text(&envelope.Org), postgres.Text(&envelope.Subject), &envelope.Type, postgres.RawJSON(&envelope.Data))
		if err != nil {
			return domain.RecordedEvent{}, err
		}
		return envelope.Decode()
	})
	if err != nil {
		return nil, fmt.Errorf("take the notices of low credits: %w", err)
	}
	return notices, nil
}
