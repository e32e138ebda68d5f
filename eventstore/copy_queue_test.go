package eventstore_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/eventstore/postgres"
)

func copyNotes(ctx context.Context, tx *eventstore.Tx, first, count int, text string) error {
	return postgres.CopyEach(ctx, tx, "notes", []string{"number", "text"}, count, func(i int) []any {
		return []any{first + i, postgres.Text(&text)}
	})
}

func (t database) storeWithNotes() *eventstore.Store {
	store := t.store()
	t.exec(store.Pool, `CREATE TABLE keyledger.notes (number int PRIMARY KEY, text text)`)
	return store
}

func TestAnAppendReadsTheRowsThatItHasCopied(t *testing.T) {
	onEachRoute(t, func(t database) {
		_, err := t.storeWithNotes().Append(t.Context(), eventstore.Lifecycle, func(ctx context.Context, tx *eventstore.Tx) error {
			// These are few rows, many rows, many bytes and a NULL.
			t.must(copyNotes(ctx, tx, 0, 2, "a"))
			t.must(copyNotes(ctx, tx, 2, 1000, "b"))
			t.must(copyNotes(ctx, tx, 1002, 10, strings.Repeat("c", 100_000)))
			t.must(copyNotes(ctx, tx, 1012, 1, ""))

			var rows, texts, bytes int
			t.must(tx.QueryRow(ctx, `SELECT count(*), count(text), sum(length(text)) FROM keyledger.notes`).Scan(&rows, &texts, &bytes))
			if rows != 1013 || texts != 1012 || bytes != 1_001_002 {
				t.Errorf("the append reads %d rows, with %d texts of %d bytes", rows, texts, bytes)
			}
			return nil
		})
		t.must(err)
	})
}

func TestARefusedRowFailsItsWholeAppendAndNoOther(t *testing.T) {
	onEachRoute(t, func(t database) {
		store := t.storeWithNotes()
		_, err := store.Append(t.Context(), eventstore.Lifecycle, func(ctx context.Context, tx *eventstore.Tx) error {
			tx.Add(created("a"))
			t.must(copyNotes(ctx, tx, 1, 3, "first"))
			return copyNotes(ctx, tx, 3, 1, "again")
		})
		if err == nil || !strings.Contains(err.Error(), "notes_pkey") || errors.Is(err, eventstore.ErrUnavailable) {
			t.Fatalf("an append with a repeated row returned %v", err)
		}

		t.append(store, created("b"))
		t.wantLog(store, "b")
		var rows int
		t.must(store.Pool.QueryRow(t.Context(), `SELECT count(*) FROM keyledger.notes`).Scan(&rows))
		if rows != 0 {
			t.Errorf("the failed append left %d rows", rows)
		}
	})
}
