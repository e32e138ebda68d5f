package main

import (
	"crypto/sha256"
	"fmt"
	"log"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"
)

const (
	// meta is 100 bytes.
	meta = `{"plan":"professional","region":"eu-west-1","seats":25,"team":"platform","billing":"invoice-yearly"}`
	// rareKeys are spread evenly among the others, disabled, with the rare value of every filter.
	rareKeys    = 200
	importBatch = 1000
)

// seeded is what the pages need to know of the keys.
type seeded struct {
	commonKeyspace, rareKeyspace string
	// seededAt is after every rare key's creation, and before every use.
	seededAt time.Time
}

// appendNumber writes nine digits, so that every answer has the same size.
func appendNumber(b []byte, i int) []byte {
	start := len(b)
	b = strconv.AppendInt(b, int64(1e9+i), 10)
	return append(b[:start], b[start+1:]...)
}

func appendSecret(b []byte, i int) []byte {
	return appendNumber(append(b, "kl_OnlyForTheBenchmarkNoSecret"...), i)
}
func appendName(b []byte, i int) []byte { return appendNumber(append(b, "Production "...), i) }

// ownerOf gives every tenth key to one owner, and each other key its own.
func ownerOf(i int) string {
	if i%10 == 0 {
		i = 0
	}
	return string(appendNumber([]byte("user_"), i))
}

func keyFields(i int) string {
	return fmt.Sprintf(`"name":"%s","owner_id":"%s","roles":["reader"],"meta":%s`, appendName(nil, i), ownerOf(i), meta)
}

// seed imports through the node, so each key takes the real write path.
func (b *bench) seed(d *deployment, keys int) {
	c, started := d.node.caller(), time.Now()
	b.await("the first organization", func() bool {
		_, err := c.send(http.MethodGet, "/v1/keyspaces", nil)
		return err == nil
	})
	if len(c.get("/v1/keyspaces").Data) == 1 {
		c.post("/v1/roles", `{"name":"reader","permissions":["files:read"]}`)
		c.post("/v1/roles", `{"name":"rare"}`)
		importKeys(c, keys, c.post("/v1/keyspaces", `{"name":"rare"}`).ID)
		log.Printf("seeded %.0f keys a second", float64(keys)/time.Since(started).Seconds())
	}
	keyspaces := c.get("/v1/keyspaces").Data
	d.rareKeyspace, d.commonKeyspace = keyspaces[0].ID, keyspaces[1].ID
	check(d.db.QueryRow(b.ctx, `SELECT max(created_at) + '1 ms' FROM keyledger.keys WHERE keyspace_id = $1`, d.rareKeyspace).Scan(&d.seededAt))
	b.settle(d)
}

func importKeys(c caller, keys int, rareKeyspace string) {
	var imports errgroup.Group
	imports.SetLimit(2)
	send := func(actor string, rows []string) {
		imports.Go(func() error {
			body, err := caller{c.address, c.rootKey, actor}.send(http.MethodPost, "/v1/keys/import", []byte(`{"keys":[`+strings.Join(rows, ",")+`]}`))
			if err == nil && !strings.Contains(string(body), fmt.Sprintf(`"created":%d,`, len(rows))) {
				err = fmt.Errorf("an import failed: %.500s", body)
			}
			return err
		})
	}
	soon, late := time.Now().AddDate(0, 1, 0).Format(time.RFC3339), time.Now().AddDate(1, 0, 0).Format(time.RFC3339)
	for from, rare := 0, 0; from < keys; from += importBatch {
		var rows, rareRows []string
		for i := from; i < min(from+importBatch, keys); i++ {
			row := fmt.Sprintf(`{"hash":"%x",%s`, sha256.Sum256(appendSecret(nil, i)), keyFields(i))
			if i%10 == 5 {
				row += `,"expires_at":"` + late + `"`
			}
			rows = append(rows, row+"}")
		}
		for ; rare < (from+len(rows))*rareKeys/keys; rare++ {
			rareRows = append(rareRows, fmt.Sprintf(
				`{"hash":"%x","name":"Zebra %d","owner_id":"rare","roles":["rare"],"keyspace_id":"%s","enabled":false,"expires_at":"%s","meta":%s}`,
				sha256.Sum256(fmt.Append(nil, "rare", rare)), rare, rareKeyspace, soon, meta))
		}
		if send("common", rows); rareRows != nil {
			send("rare", rareRows)
		}
	}
	check(imports.Wait())
}

func (b *bench) seedTable() {
	db := must(pgx.Connect(b.ctx, b.main.databaseURL))
	defer db.Close(b.ctx)
	var exists bool
	if check(db.QueryRow(b.ctx, `SELECT to_regclass('api_keys') IS NOT NULL`).Scan(&exists)); exists {
		return
	}
	must(db.Exec(b.ctx, tableSchema))
	must(db.CopyFrom(b.ctx, pgx.Identifier{"api_keys"}, []string{"hash", "name", "owner_id", "roles", "meta"}, pgx.CopyFromSlice(b.keys, func(i int) ([]any, error) {
		hash := sha256.Sum256(appendSecret(nil, i))
		return []any{hash[:], string(appendName(nil, i)), ownerOf(i), []string{"reader"}, meta}, nil
	})))
	must(db.Exec(b.ctx, `VACUUM ANALYZE api_keys`))
	must(b.main.db.Exec(b.ctx, `CHECKPOINT`))
}
