package main

import (
	"crypto/sha256"
	"fmt"
	"log"
	"net/http"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"
)

const (
	// rareKeyCount is the number of rare keys, which are seeded in addition to the
	// common keys and spread evenly among them. A rare key is disabled, and differs
	// from the common keys in every field that a list can filter on.
	rareKeyCount = 200

	importBatchSize   = 1000
	concurrentImports = 2
)

// seedInfo has the facts about the seeded keys from which measurePages builds its filters.
type seedInfo struct {
	commonKeyspaceID string
	rareKeyspaceID   string
	// seededAt is after the creation of every rare key, and before the first use of any key.
	seededAt time.Time
}

// seed imports keys through the node, so that each key takes the real write path.
// It imports nothing if an earlier run with the same --dir has seeded the database.
func (b *bench) seed(d *deployment, keyCount int) {
	log.Printf("seeding %d keys", keyCount)
	client := d.node.client()
	start := time.Now()
	b.waitFor("the first organization", func() bool {
		_, err := client.send(http.MethodGet, "/v1/keyspaces", nil)
		return err == nil
	})

	// A new organization has only its default keyspace.
	if len(client.get("/v1/keyspaces").Data) == 1 {
		client.post("/v1/roles", `{"name":"reader","permissions":["files:read"]}`)
		client.post("/v1/roles", `{"name":"rare"}`)
		rareKeyspace := client.post("/v1/keyspaces", `{"name":"rare"}`)
		importKeys(client, keyCount, rareKeyspace.ID)
		log.Printf("seeded %.0f keys a second", float64(keyCount)/time.Since(start).Seconds())
	}

	keyspaces := client.get("/v1/keyspaces").Data // The newest keyspace comes first.
	d.rareKeyspaceID = keyspaces[0].ID
	d.commonKeyspaceID = keyspaces[1].ID
	const seededAtSQL = `SELECT max(created_at) + '1 ms' FROM keyledger.keys WHERE keyspace_id = $1`
	check(d.db.QueryRow(b.ctx, seededAtSQL, d.rareKeyspaceID).Scan(&d.seededAt))
}

func importKeys(client apiClient, keyCount int, rareKeyspaceID string) {
	inOneMonth := time.Now().AddDate(0, 1, 0).Format(time.RFC3339)
	inOneYear := time.Now().AddDate(1, 0, 0).Format(time.RFC3339)

	var imports errgroup.Group
	imports.SetLimit(concurrentImports)
	for start := 0; start < keyCount; start += importBatchSize {
		end := min(start+importBatchSize, keyCount)

		var commonRows []string
		for i := start; i < end; i++ {
			commonRows = append(commonRows, commonKeyRow(i, inOneYear))
		}
		// Each batch of common keys is followed by its share of the rare keys.
		var rareRows []string
		for i := start * rareKeyCount / keyCount; i < end*rareKeyCount/keyCount; i++ {
			rareRows = append(rareRows, rareKeyRow(i, rareKeyspaceID, inOneMonth))
		}

		imports.Go(func() error { return importBatch(client, "common", commonRows) })
		if len(rareRows) > 0 {
			imports.Go(func() error { return importBatch(client, "rare", rareRows) })
		}
	}
	check(imports.Wait())
}

// commonKeyRow returns the JSON that imports a common key. Only one key in ten gets the expiry.
func commonKeyRow(keyNumber int, expiresAt string) string {
	hash := sha256.Sum256(appendSecret(nil, keyNumber))
	row := fmt.Sprintf(`{"hash":"%x",%s`, hash, keyFields(keyNumber))
	if keyNumber%10 == 5 {
		row += `,"expires_at":"` + expiresAt + `"`
	}
	return row + "}"
}

// rareKeyRow returns the JSON that imports a rare key.
func rareKeyRow(rareNumber int, keyspaceID, expiresAt string) string {
	hash := sha256.Sum256(fmt.Append(nil, "rare", rareNumber))
	const format = `{"hash":"%x","name":"Zebra %d","owner_id":"rare","roles":["rare"],` +
		`"keyspace_id":"%s","enabled":false,"expires_at":"%s","meta":%s}`
	return fmt.Sprintf(format, hash, rareNumber, keyspaceID, expiresAt, keyMeta)
}

// importBatch imports rows in one request. The actor becomes the keys' created_by.
func importBatch(client apiClient, actor string, rows []string) error {
	client.actor = actor
	request := `{"keys":[` + strings.Join(rows, ",") + `]}`
	response, err := client.send(http.MethodPost, "/v1/keys/import", []byte(request))
	if err != nil {
		return err
	}
	if !strings.Contains(string(response), fmt.Sprintf(`"created":%d,`, len(rows))) {
		return fmt.Errorf("an import failed: %.500s", response)
	}
	return nil
}

// seedTable gives the table baseline the same common keys as the main deployment, unless an earlier run did.
func (b *bench) seedTable() {
	db := must(pgx.Connect(b.ctx, b.main.databaseURL))
	defer db.Close(b.ctx)
	var exists bool
	check(db.QueryRow(b.ctx, `SELECT to_regclass('api_keys') IS NOT NULL`).Scan(&exists))
	if exists {
		return
	}

	must(db.Exec(b.ctx, tableSchema))
	columns := []string{"hash", "name", "owner_id", "roles", "meta"}
	rows := pgx.CopyFromSlice(b.keyCount, func(keyNumber int) ([]any, error) {
		hash := sha256.Sum256(appendSecret(nil, keyNumber))
		return []any{hash[:], string(appendName(nil, keyNumber)), ownerOf(keyNumber), []string{"reader"}, keyMeta}, nil
	})
	must(db.CopyFrom(b.ctx, pgx.Identifier{"api_keys"}, columns, rows))
	must(db.Exec(b.ctx, `VACUUM ANALYZE api_keys`))
	must(b.main.db.Exec(b.ctx, `CHECKPOINT`))
}
