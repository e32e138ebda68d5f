package postgres

import (
	"reflect"

	"github.com/go-json-experiment/json"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
)

// RawJSON adapts a field that holds JSON text to a json column, and keeps the exact text. An empty field is NULL.
func RawJSON[T ~string | ~[]byte](field *T) RawJSONColumn[T] { return RawJSONColumn[T]{field} }

// RawJSONColumn is what RawJSON returns.
type RawJSONColumn[T ~string | ~[]byte] struct{ field *T }

// ScanBytes implements pgtype.BytesScanner.
func (c RawJSONColumn[T]) ScanBytes(v []byte) error {
	var zero T
	*c.field = zero
	if v != nil {
		*c.field = T(append([]byte(nil), v...))
	}
	return nil
}

// BytesValue implements pgtype.BytesValuer.
func (c RawJSONColumn[T]) BytesValue() ([]byte, error) {
	if len(*c.field) == 0 {
		return nil, nil
	}
	return []byte(*c.field), nil
}

// JSON adapts any field to a json column by marshalling it. The zero value is NULL.
func JSON[T any](field *T) JSONColumn[T] { return JSONColumn[T]{field} }

// JSONColumn is what JSON returns.
type JSONColumn[T any] struct{ field *T }

// ScanBytes implements pgtype.BytesScanner.
func (c JSONColumn[T]) ScanBytes(v []byte) error {
	var zero T
	*c.field = zero
	if v == nil {
		return nil
	}
	return json.Unmarshal(v, c.field)
}

// BytesValue implements pgtype.BytesValuer.
func (c JSONColumn[T]) BytesValue() ([]byte, error) {
	if reflect.ValueOf(c.field).Elem().IsZero() {
		return nil, nil
	}
	return json.Marshal(c.field)
}

// JSONList is like JSON, but stores both a nil and an empty slice as NULL.
func JSONList[T any](field *[]T) JSONListColumn[T] { return JSONListColumn[T]{JSON(field)} }

// JSONListColumn is what JSONList returns.
type JSONListColumn[T any] struct{ JSONColumn[[]T] }

// BytesValue implements pgtype.BytesValuer.
func (c JSONListColumn[T]) BytesValue() ([]byte, error) {
	if len(*c.field) == 0 {
		return nil, nil
	}
	return c.JSONColumn.BytesValue()
}

// UseRawJSON makes a connection pass json values through as bytes, which the adapters here need.
// It can use the codec of bytea, because the binary form of a json value is simply its text.
func UseRawJSON(conn *pgx.Conn) {
	conn.TypeMap().RegisterType(&pgtype.Type{Name: "json", OID: pgtype.JSONOID, Codec: pgtype.ByteaCodec{}})
}
