package usage

import (
	"encoding/base64"
	"errors"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/keyledger/keyledger/domain"
)

// groupColumn is one thing that a query groups by.
type groupColumn struct {
	// sql computes the column from a row of a rollup. It is never NULL, so that rows can be compared.
	sql string
	// field is where a Row keeps the column.
	field rowField
}

// rowField is a field of a Row. In a cursor, its value is a text.
type rowField interface {
	String() string
	// parse converts a cursor's text to an argument for SQL.
	parse(text string) (any, error)
}

// groupColumns returns the query's groups, in the order in which they sort, with their fields in row.
// It adds the names of tags to args, which may be nil if the caller needs no SQL.
func (q *Query) groupColumns(row *Row, args *arguments) []groupColumn {
	var columns []groupColumn
	if q.Interval != "" {
		columns = append(columns, groupColumn{`date_trunc('` + string(q.Interval) + `', start, 'UTC')`, timeField{&row.Start}})
	}
	if q.GroupBy.Owner {
		columns = append(columns, groupColumn{"owner", idField{&row.Owner}})
	}
	if q.GroupBy.Key {
		columns = append(columns, groupColumn{"key_id", idField{&row.Key}})
	}
	if q.GroupBy.Keyspace {
		columns = append(columns, groupColumn{"keyspace_id", idField{&row.Keyspace}})
	}
	if q.GroupBy.Code {
		columns = append(columns, groupColumn{"outcome::bigint", codeField{&row.Code}})
	}
	for i, name := range q.GroupBy.Tags {
		sql := `coalesce('` + tagValuePrefix + `' || (tags->>` + args.add(name) + `::text), '') COLLATE "C"`
		columns = append(columns, groupColumn{sql, tagField{&row.Tags[i]}})
	}
	return columns
}

type timeField struct{ at *domain.Time }

func (f timeField) String() string { return f.at.String() }

func (timeField) parse(text string) (any, error) {
	at, err := domain.ParseTime(text)
	return at.Std(), err
}

// ScanTimestamptz implements pgtype.TimestamptzScanner.
func (f timeField) ScanTimestamptz(value pgtype.Timestamptz) error {
	*f.at = domain.TimeOf(value.Time)
	return nil
}

type idField struct{ id *domain.ID }

func (f idField) String() string               { return string(*f.id) }
func (idField) parse(text string) (any, error) { return text, nil }

// ScanText implements pgtype.TextScanner.
func (f idField) ScanText(value pgtype.Text) error {
	*f.id = domain.ID(value.String)
	return nil
}

type codeField struct{ code *domain.Code }

func (f codeField) String() string { return string(*f.code) }

func (codeField) parse(text string) (any, error) { return outcomeOfCode(domain.Code(text)), nil }

// ScanInt64 implements pgtype.Int64Scanner.
func (f codeField) ScanInt64(value pgtype.Int8) error {
	var err error
	*f.code, err = codeOfOutcome(int(value.Int64))
	return err
}

// tagValuePrefix tells a tag whose value is empty from a missing tag.
const tagValuePrefix = "="

type tagField struct{ value **string }

func (f tagField) String() string {
	if *f.value == nil {
		return ""
	}
	return tagValuePrefix + **f.value
}

func (tagField) parse(text string) (any, error) { return text, nil }

// ScanText implements pgtype.TextScanner.
func (f tagField) ScanText(text pgtype.Text) error {
	if value, found := strings.CutPrefix(text.String, tagValuePrefix); found {
		*f.value = &value
	}
	return nil
}

// cursorSeparator is a control character, which no tag has.
const cursorSeparator = "\n"

// cursorOf returns the values by which a row is sorted, as one text that is safe in a URL.
func (q *Query) cursorOf(row Row) string {
	values := []string{"0"}
	switch q.Order {
	case ByCost:
		values[0] = strconv.FormatInt(row.Cost, 10)
	case ByVerifies:
		values[0] = strconv.FormatInt(row.Verifies, 10)
	}
	for _, group := range q.groupColumns(&row, nil) {
		values = append(values, group.field.String())
	}
	return base64.RawURLEncoding.EncodeToString([]byte(strings.Join(values, cursorSeparator)))
}

// parseCursor is the reverse of cursorOf. It returns the amount by which the row is sorted, and the values of its groups.
func parseCursor(cursor string, groups []groupColumn) (amount int64, values []any, err error) {
	decoded, err := base64.RawURLEncoding.DecodeString(cursor)
	if err != nil {
		return 0, nil, err
	}
	if _, err := domain.CleanText("", string(decoded), len(decoded)); err != nil {
		return 0, nil, err
	}
	texts := strings.Split(string(decoded), cursorSeparator)
	if len(texts) != 1+len(groups) {
		return 0, nil, errors.New("the cursor has another number of groups")
	}

	amount, err = strconv.ParseInt(texts[0], 10, 54)
	if err != nil {
		return 0, nil, err
	}
	for i, group := range groups {
		value, err := group.field.parse(texts[1+i])
		if err != nil {
			return 0, nil, err
		}
		values = append(values, value)
	}
	return amount, values, nil
}
