package eventstore

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/keyledger/keyledger/eventstore/postgres"
)

const (
	// maxPreparedStatements bounds the memory that one connection's statements take in Postgres. A list's plan takes about 300 kB.
	maxPreparedStatements = 128
	// directMark is set in the custom data of a connection that prepares statements.
	directMark = "keyledger.direct"
)

var errNowBehindPooler = errors.New("a connection pooler has taken the database's place, so the next connections prepare no statements")

// poolerDetector decides whether connections use named prepared statements. Those need a session of their own,
// which a connection pooler does not provide. pgx needs the decision before it connects, so a new connection uses what the previous one detected.
type poolerDetector struct {
	// lastWasDirect means that the last new connection led straight to Postgres.
	lastWasDirect atomic.Bool
}

func (d *poolerDetector) configure(config *pgxpool.Config) {
	config.ConnConfig.StatementCacheCapacity = maxPreparedStatements
	config.BeforeConnect = d.beforeConnect
	config.AfterConnect = d.afterConnect
}

func (d *poolerDetector) beforeConnect(_ context.Context, config *pgx.ConnConfig) error {
	config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	if d.lastWasDirect.Load() {
		config.DefaultQueryExecMode = pgx.QueryExecModeCacheStatement
	}
	return nil
}

func (d *poolerDetector) afterConnect(ctx context.Context, conn *pgx.Conn) error {
	// The pool gives this hook no deadline, so a server that stalls would hold the connection's place in the pool forever.
	ctx, cancel := context.WithTimeout(ctx, conn.Config().ConnectTimeout)
	defer cancel()
	postgres.UseRawJSON(conn)

	// Postgres tells a new client its process id. A pooler makes one up, because the client will get many processes.
	var serverPID uint32
	if err := conn.QueryRow(ctx, `SELECT pg_backend_pid()`, pgx.QueryExecModeSimpleProtocol).Scan(&serverPID); err != nil {
		return fmt.Errorf("look for a connection pooler: %w", err)
	}
	isDirect := serverPID == conn.PgConn().PID()
	d.lastWasDirect.Store(isDirect)

	if conn.Config().DefaultQueryExecMode != pgx.QueryExecModeCacheStatement {
		return nil
	}
	if !isDirect {
		return errNowBehindPooler
	}
	// Postgres would otherwise keep a plan that it made while a table was nearly empty.
	// A transaction can change this for a query whose plan does not depend on the tables' sizes.
	if _, err := conn.Exec(ctx, `SET plan_cache_mode = force_custom_plan`); err != nil {
		return fmt.Errorf("set the plan cache's mode: %w", err)
	}
	conn.PgConn().CustomData()[directMark] = true
	return nil
}

// preparesStatements reports whether a connection leads straight to Postgres and uses named statements.
func preparesStatements(conn *pgx.Conn) bool {
	_, isMarked := conn.PgConn().CustomData()[directMark]
	return isMarked
}
