package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"

	"github.com/jackc/pgx/v5"
)

const (
	unkeyListPath = "/v2/apis.listKeys"
	// listClientCount is the number of connections that ask for pages at the same time.
	listClientCount = 16
	cursorCount     = 1000
)

// measureLists measures how many pages a node serves. Half of the requests ask for the first page, and half for a page after a random key.
func (b *bench) measureLists() {
	b.useEveryCommonKey()
	b.seedListedKeys()
	// No cursor is so near the end of the list that its page would be short.
	rows, _ := b.main.db.Query(b.ctx, `SELECT id FROM keyledger.keys WHERE keyspace_id = $1
		AND id > (SELECT id FROM keyledger.keys ORDER BY id OFFSET 300 LIMIT 1) AND position > 1000 ORDER BY random() LIMIT $2`,
		b.main.commonKeyspaceID, cursorCount)
	cursors := must(pgx.CollectRows(rows, pgx.RowTo[string]))
	// The number 0 stands for the first page.
	cursors = append([]string{""}, cursors...)
	nextCursor := func() int { return rand.IntN(2) * rand.IntN(len(cursors)) }

	for _, limit := range []int{20, 100} {
		native := workload{
			rootKey: rootKey, clients: listClientCount, nextKey: nextCursor, isCorrect: hasKeys(limit),
			appendGetTarget: func(buf []byte, cursor int) []byte {
				buf = fmt.Appendf(buf, "/v1/keys?limit=%d", limit)
				if cursor == 0 {
					return buf
				}
				return append(append(buf, "&starting_after="...), cursors[cursor]...)
			},
		}
		b.compareWithTable(fmt.Sprintf("pages of %d", limit), native, native, atLeast(1, "× table"))

		unkey := workload{
			path: unkeyListPath, rootKey: rootKey, clients: listClientCount, nextKey: nextCursor, isCorrect: hasKeys(limit),
			appendBody: func(buf []byte, cursor int) []byte {
				return fmt.Appendf(buf, `{"apiId":%q,"limit":%d,"cursor":%q}`, b.main.commonKeyspaceID, limit, cursors[cursor])
			},
		}
		b.compareWithTable(fmt.Sprintf("pages of %d through Unkey's API", limit), unkey, unkey, atLeast(1, "× table"))
	}
}

// hasKeys checks that a response has this many keys with their meta.
func hasKeys(count int) func([]byte, int) bool {
	return func(response []byte, _ int) bool { return bytes.Count(response, []byte("invoice-yearly")) == count }
}

// seedListedKeys copies the keys to the table baseline, unless an earlier run did.
func (b *bench) seedListedKeys() {
	db := must(pgx.Connect(b.ctx, b.main.databaseURL))
	defer db.Close(b.ctx)

	var exists bool
	check(db.QueryRow(b.ctx, `SELECT to_regclass('listed_keys') IS NOT NULL`).Scan(&exists))
	if exists {
		return
	}
	must(db.Exec(b.ctx, listedKeysSQL))
	must(db.Exec(b.ctx, `VACUUM ANALYZE listed_keys`))
	must(b.main.db.Exec(b.ctx, `CHECKPOINT`))
}
