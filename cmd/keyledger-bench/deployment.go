package main

import (
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/deploy/embedded"
)

// deployment is a Postgres with fsync on, a NATS and a node. Each runs as its own process.
type deployment struct {
	node *process
	// binary is the keyledger that its nodes run.
	binary string
	// db is a superuser's connection to the node's database.
	db          *pgx.Conn
	databaseURL string
	natsURL     string
	postgresPID int
	natsPID     int
	seedInfo
}

// startDeployment starts a deployment and seeds it with keys.
func (b *bench) startDeployment(name string, keyCount int) *deployment {
	return b.startDeploymentOf(b.binary, name, keyCount)
}

func (b *bench) startDeploymentOf(binary, name string, keyCount int) *deployment {
	d := b.startUnseeded(binary, name, keyCount)
	b.seed(d, keyCount)
	b.finishBackgroundWork(d)
	return d
}

// startUnseeded starts a deployment in the folder for this many keys.
func (b *bench) startUnseeded(binary, name string, keyCount int) *deployment {
	dataDir := filepath.Join(b.dir, name+"-"+strconv.Itoa(keyCount))
	dir := must(embedded.Open(dataDir))
	b.onClose(func() { _ = dir.Close() })
	postgres := must(dir.StartPostgres(b.ctx, slog.New(slog.DiscardHandler)))
	b.onClose(func() { _ = postgres.Close() })
	db := must(pgx.Connect(b.ctx, postgres.SuperuserURL()))
	b.onClose(func() { _ = db.Close(context.Background()) })

	natsDir := dataDir + "-nats"
	nats := b.startChild("nats", natsDir)

	d := &deployment{
		binary:      binary,
		db:          db,
		databaseURL: postgres.URL(),
		natsURL:     must(embedded.ReadState(natsDir)).NATSNodeURL,
		postgresPID: readPostgresPID(dataDir),
		natsPID:     nats.cmd.Process.Pid,
	}
	d.node = b.startNode(d)
	return d
}

func readPostgresPID(dataDir string) int {
	pidFile := must(os.ReadFile(filepath.Join(dataDir, "postgres", "postmaster.pid")))
	firstField := strings.Fields(string(pidFile))[0]
	return must(strconv.Atoi(firstField))
}

// startNode starts another node on the deployment, with the default settings.
func (b *bench) startNode(d *deployment) *process {
	address := freeAddress()
	node := b.startServer(address, command(b.ctx, d.binary,
		"serve", "--listen", address, "--database-url", d.databaseURL, "--nats-url", d.natsURL, "--root-key", rootKey))
	node.backendPIDs = []int{d.postgresPID, d.natsPID}
	return node
}

// finishBackgroundWork completes the work that earlier requests have caused, so
// that none of it slows down a later turn.
func (b *bench) finishBackgroundWork(d *deployment) {
	b.finishNodesWork(d)
	must(d.db.Exec(b.ctx, `VACUUM ANALYZE`))
	must(d.db.Exec(b.ctx, `CHECKPOINT`))
}

func (b *bench) finishNodesWork(d *deployment) {
	// Stopping the node makes it write the usage that it has tallied in memory.
	d.node.stop()
	d.node = b.startNode(d)
	b.waitFor("the relays and the consumer", func() bool {
		relayLag := d.node.metric("keyledger_relay_lag_events")
		consumerLag := d.node.metric("keyledger_usage_consumer_lag_events")
		return relayLag+consumerLag == 0
	})
}
