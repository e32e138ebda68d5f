package listing

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore/postgres"
	"github.com/keyledger/keyledger/projections/usage"
)

// maxJoinedBytes is the most that the large columns of a key, or of its owner, may hold for a search to read them.
const maxJoinedBytes = 1500

// joinedKeys holds the keys that a search has read together with their owners and their last uses.
// That saves most pages all further queries.
type joinedKeys struct {
	session *Session
	detail  Detail
	keys    map[domain.ID]*domain.Key
	// owners has only the fields that a key's view shows.
	owners   map[domain.ID]domain.Owner
	lastUses map[domain.ID]usage.LastUse
	// foundLarge means that a key or an owner was too large to read. The page must then be read in batches.
	foundLarge bool
}

func newJoinedKeys(session *Session, detail Detail, pageSize int) *joinedKeys {
	return &joinedKeys{
		session:  session,
		detail:   detail,
		keys:     make(map[domain.ID]*domain.Key, pageSize),
		owners:   make(map[domain.ID]domain.Owner, pageSize),
		lastUses: make(map[domain.ID]usage.LastUse, pageSize),
	}
}

// joinedRow is one row of the query.
type joinedRow struct {
	key                      domain.Key
	owner                    domain.Owner
	lastUse                  usage.LastUse
	keyIsSmall, ownerIsSmall bool
}

// readMissing reads those of a page's keys that were found by their ids alone.
func (j *joinedKeys) readMissing(ctx context.Context, page []domain.SubjectInfo) error {
	missing := slices.DeleteFunc(IDs(page), func(id domain.ID) bool { return j.keys[id] != nil })
	if j.foundLarge || len(missing) == 0 {
		return nil
	}
	_, err := j.query(ctx, "SELECT * FROM keyledger.keys WHERE id = ANY($1)", "", []any{missing})
	return err
}

// query runs keysSQL, which selects all the columns of some keys. It keeps the keys that are small, and returns them all.
func (j *joinedKeys) query(ctx context.Context, keysSQL, orderBy string, args []any) ([]domain.SubjectInfo, error) {
	var row joinedRow
	columns := j.columns(&row)
	var found []domain.SubjectInfo
	err := j.session.queryWithKeptPlan(ctx, j.sql(columns, keysSQL, orderBy), args, func(rows pgx.Rows) error {
		_, err := pgx.ForEachRow(rows, columnFields(columns), func() error {
			found = append(found, row.key.SubjectInfo)
			j.keep(&row)
			return nil
		})
		return err
	})
	if err != nil {
		return nil, Keys.readError(err)
	}
	return found, nil
}

// columns pairs each of the query's expressions with its field.
func (j *joinedKeys) columns(row *joinedRow) []column {
	omitted := j.detail.omittedKeyColumns()
	columns := slices.DeleteFunc(Keys.columns(&row.key), func(c column) bool { return slices.Contains(omitted, c.name) })
	for i, c := range columns {
		if slices.Contains(Keys.largeColumns, c.name) {
			columns[i].name = "CASE WHEN is_small THEN " + c.name + " END"
		}
	}
	columns = append(columns,
		column{"is_small", &row.keyIsSmall},
		column{"last_used_at", postgres.Time(&row.lastUse.At)},
		column{"previous_secrets", postgres.JSON(&row.lastUse.PreviousSecrets)},
		column{"owner_id", postgres.Text(&row.owner.ExternalID)},
		column{"coalesce(owner_version, 0)", &row.owner.Version},
		column{"owner_deleted IS TRUE", &row.owner.Deleted})

	row.ownerIsSmall = true
	if !j.detail.OwnerSettings {
		return columns
	}
	return append(columns,
		column{"owner_is_small IS NOT FALSE", &row.ownerIsSmall},
		column{"CASE WHEN owner_is_small THEN owner_meta END", postgres.RawJSON(&row.owner.Meta)},
		column{"CASE WHEN owner_is_small THEN owner_rate_limits END", postgres.JSONList(&row.owner.RateLimits)})
}

// sql looks each owner and last use up by its key. OFFSET 0 keeps Postgres from joining in any other way.
// Postgres knows a subquery's order only from the subquery's own ORDER BY, so each level repeats orderBy, and none has to sort.
func (j *joinedKeys) sql(columns []column, keysSQL, orderBy string) string {
	omitted := j.detail.omittedKeyColumns()
	shown := slices.DeleteFunc(slices.Clone(Keys.largeColumns), func(name string) bool { return slices.Contains(omitted, name) })
	return `SELECT ` + strings.Join(columnNames(columns), ", ") + `
		FROM (SELECT *, ` + isSmallSQL(shown) + ` AS is_small FROM (` + keysSQL + `) keys` + orderBy + ` OFFSET 0) keys
		LEFT JOIN LATERAL (SELECT last_used_at, previous_secrets FROM keyledger.last_used WHERE key_id = keys.id OFFSET 0) last_use ON true
		LEFT JOIN LATERAL (SELECT owner_id, version AS owner_version, deleted AS owner_deleted, meta AS owner_meta, rate_limits AS owner_rate_limits,
			` + ownerIsSmallSQL + ` AS owner_is_small FROM keyledger.owners WHERE id = keys.owner OFFSET 0) key_owner ON true` + orderBy
}

var ownerIsSmallSQL = isSmallSQL([]string{"meta", "rate_limits"})

// isSmallSQL returns the condition that some columns hold little. It decompresses nothing, so a compressed value counts as large.
func isSmallSQL(names []string) string {
	var sizes, compressions []string
	for _, name := range names {
		sizes = append(sizes, "coalesce(pg_column_size("+name+"), 0)")
		compressions = append(compressions, "pg_column_compression("+name+")")
	}
	return "(" + strings.Join(sizes, " + ") + " <= " + strconv.Itoa(maxJoinedBytes) + " AND coalesce(" + strings.Join(compressions, ", ") + ") IS NULL)"
}

func (j *joinedKeys) keep(row *joinedRow) {
	if !row.keyIsSmall || !row.ownerIsSmall {
		j.foundLarge = true
		return
	}
	key := row.key
	j.keys[key.ID] = &key
	j.lastUses[key.ID] = row.lastUse
	if key.Owner != "" {
		row.owner.ID = key.Owner
		row.owner.Org = key.Org
		j.owners[key.Owner] = row.owner
	}
}

// readBatch is like [Rows.readBatch], for ids that j has.
func (j *joinedKeys) readBatch(_ context.Context, ids []domain.ID) (batch []domain.Key, left []domain.ID, err error) {
	batch = make([]domain.Key, len(ids))
	for i, id := range ids {
		batch[i] = *j.keys[id]
	}
	return batch, nil, nil
}
