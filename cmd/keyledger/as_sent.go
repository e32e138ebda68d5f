package main

import (
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

// asSent is one of the client's values, whose JSON is again what the API sent.
type asSent[T any] struct{ value T }

func sent[T any](value T) asSent[T] { return asSent[T]{value} }

var absentAsNull = json.WithMarshalers(json.JoinMarshalers(
	json.MarshalToFunc(func(e *jsontext.Encoder, at time.Time) error { return textOrNull(e, terminal.Exact(at)) }),
	json.MarshalToFunc(textOrNull),
))

func textOrNull(e *jsontext.Encoder, text string) error {
	if text == "" {
		return e.WriteToken(jsontext.Null)
	}
	return e.WriteToken(jsontext.String(text))
}

func (s asSent[T]) MarshalJSON() ([]byte, error) { return json.Marshal(s.value, absentAsNull) }
