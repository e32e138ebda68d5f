package postgres

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgtype"
)

const (
	// A COPY of more rows is not queued. Postgres then inserts some of its rows while the next are being encoded.
	maxQueuedRows = 256
	// maxQueuedBytes is the size from which the queue is sent without waiting for another statement.
	maxQueuedBytes = 256 << 10
)

// binaryCopyHeader is the signature of COPY's binary format, followed by no flags and an empty extension.
const binaryCopyHeader = "PGCOPY\n\xff\r\n\x00" + "\x00\x00\x00\x00" + "\x00\x00\x00\x00"

// CopyQueue is a Querier for one transaction. It holds back the rows of [Copy] and [CopyEach] until the next other
// statement, and then sends them all in one round trip. Postgres's error for a row is therefore returned by that statement.
//
// The connection must lead straight to Postgres, because a pooler may not expect several COPY statements in one query.
type CopyQueue struct {
	Querier
	conn   *pgx.Conn
	queued []queuedCopy
	bytes  int
}

type queuedCopy struct {
	sql  string
	data []byte
}

// NewCopyQueue returns an empty queue.
func NewCopyQueue(conn *pgx.Conn) *CopyQueue {
	queue := &CopyQueue{conn: conn}
	queue.Querier = BeforeEach(conn, queue.send)
	return queue
}

// CopyFrom implements [Querier].
func (q *CopyQueue) CopyFrom(ctx context.Context, table pgx.Identifier, columns []string, source pgx.CopyFromSource) (int64, error) {
	rows, isCounted := source.(countedRows)
	if !isCounted || rows.count > maxQueuedRows {
		return q.Querier.CopyFrom(ctx, table, columns, source)
	}

	// pgx remembers a prepared statement, so only a connection's first use of these columns asks Postgres for their types.
	columnList := `"` + strings.Join(columns, `", "`) + `"`
	selectSQL := "SELECT " + columnList + " FROM " + table.Sanitize()
	description, err := q.conn.Prepare(ctx, selectSQL, selectSQL)
	if err != nil {
		return 0, err
	}

	sql := "COPY " + table.Sanitize() + " (" + columnList + ") FROM STDIN BINARY"
	for i := range rows.count {
		if err := q.addRow(sql, description.Fields, rows.row(i)); err != nil {
			return 0, err
		}
		if q.bytes < maxQueuedBytes {
			continue
		}
		if err := q.send(ctx); err != nil {
			return 0, err
		}
	}
	return int64(rows.count), nil
}

func (q *CopyQueue) addRow(sql string, columns []pgconn.FieldDescription, values []any) error {
	if len(q.queued) == 0 || q.queued[len(q.queued)-1].sql != sql {
		q.queued = append(q.queued, queuedCopy{sql: sql, data: []byte(binaryCopyHeader)})
	}
	last := &q.queued[len(q.queued)-1]

	data := binary.BigEndian.AppendUint16(last.data, uint16(len(values)))
	for i, value := range values {
		var err error
		data, err = appendField(data, q.conn.TypeMap(), columns[i].DataTypeOID, value)
		if err != nil {
			return fmt.Errorf("encode the column %s: %w", columns[i].Name, err)
		}
	}
	q.bytes += len(data) - len(last.data)
	last.data = data
	return nil
}

// appendField appends the length of a value and its binary form. NULL has the length -1.
func appendField(data []byte, types *pgtype.Map, typeOID uint32, value any) ([]byte, error) {
	const nullLength = math.MaxUint32
	withNull := binary.BigEndian.AppendUint32(data, nullLength)
	withValue, err := types.Encode(typeOID, pgtype.BinaryFormatCode, value, withNull)
	if err != nil {
		return nil, err
	}
	if withValue == nil {
		return withNull, nil
	}
	binary.BigEndian.PutUint32(withValue[len(data):], uint32(len(withValue)-len(withNull)))
	return withValue, nil
}

// send sends all the COPY statements as one query, followed at once by the data of each.
// If a statement fails, Postgres skips the others and discards their data.
func (q *CopyQueue) send(ctx context.Context) error {
	queued := q.queued
	if len(queued) == 0 {
		return nil
	}
	q.queued = nil
	q.bytes = 0

	statements := make([]string, len(queued))
	for i, queuedCopy := range queued {
		statements[i] = queuedCopy.sql
	}
	// Until results is closed, the end of ctx interrupts the connection's writes as well as its reads.
	results := q.conn.PgConn().Exec(ctx, strings.Join(statements, "; "))
	writeErr := q.writeData(queued)
	if err := results.Close(); err != nil {
		return fmt.Errorf("insert the queued rows: %w", err)
	}
	if writeErr != nil {
		return fmt.Errorf("send the queued rows: %w", writeErr)
	}
	return nil
}

func (q *CopyQueue) writeData(queued []queuedCopy) error {
	if !q.conn.PgConn().IsBusy() {
		// The query was not sent, and its results have the reason.
		return nil
	}
	frontend := q.conn.PgConn().Frontend()
	for _, queuedCopy := range queued {
		frontend.Send(&pgproto3.CopyData{Data: queuedCopy.data})
		frontend.Send(&pgproto3.CopyDone{})
	}
	return frontend.Flush()
}
