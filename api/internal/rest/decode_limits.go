package rest

import (
	"bytes"
	"errors"
	"reflect"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/keyledger/keyledger/domain"
)

// The service enforces each field's own limit, but only after the body has been decoded, and the three
// bytes "{}," can decode to hundreds. The looser limits in this file keep the decoding itself cheap.

const (
	// maxBodyDepth bounds the JSON decoder's recursion. It is far above domain.MaxMetaDepth,
	// so that a meta that is a little too deep fails only its own row of an import.
	maxBodyDepth = 256

	// A body's lists and maps may together decode to baseListBytes, plus listBytesPerBodyByte
	// for each byte of the body. Only a body that is full of empty items needs more.
	baseListBytes        = 768 << 10
	listBytesPerBodyByte = 4
)

// allowDuplicateNames stops a decoder from remembering each object's member names,
// which can take more than ten times the memory of the object's text.
var allowDuplicateNames = jsontext.AllowDuplicateNames(true)

// checkDepth refuses a body that is nested more than maxBodyDepth levels deep. It leaves syntax errors to the decoder.
func checkDepth(body []byte) error {
	if bytes.Count(body, []byte("{"))+bytes.Count(body, []byte("[")) <= maxBodyDepth {
		return nil
	}

	// Reading token by token needs no recursion.
	scanner := jsontext.NewDecoder(bytes.NewBuffer(body), allowDuplicateNames)
	for scanner.StackDepth() <= maxBodyDepth {
		if _, err := scanner.ReadToken(); err != nil {
			return nil //nolint:nilerr // The body has ended, or the decoder will stop at the same error.
		}
	}
	// The full path would have a step for every level of nesting.
	return domain.Invalid(fieldPath(topLevelField(scanner.StackPointer())), "is nested too deeply")
}

// itemCounter counts the items of each list and map in one body, before the decoder allocates them.
//
// A list or map that is a field of the body itself may have domain.MaxBatchSize items, unless the
// field has the tag manyItems:"true". A list further down has no such limit here, because a
// row of an import must fail alone. All lists and maps share one allowance of memory.
type itemCounter struct {
	bodyType reflect.Type
	memory   *BodyMemory
	// bytesLeft is the memory that the body's remaining lists and maps may take.
	bytesLeft int
	// scanner reads ahead of the decoder.
	scanner jsontext.Decoder
}

// countItems returns the option that makes the decoder count the items of a body.
func countItems(bodyType reflect.Type, bodyLength int, memory *BodyMemory) json.Options {
	counter := &itemCounter{bodyType: bodyType, memory: memory, bytesLeft: baseListBytes + listBytesPerBodyByte*bodyLength}
	return json.WithUnmarshalers(json.UnmarshalFromFunc(counter.beforeValue))
}

// beforeValue is called with a pointer to each value that is about to be decoded.
// It returns errors.ErrUnsupported to let the decoder go on as usual.
func (c *itemCounter) beforeValue(decoder *jsontext.Decoder, target any) error {
	if meta, ok := target.(*domain.Meta); ok {
		return c.decodeIfLong(decoder, meta)
	}

	value := reflect.ValueOf(target).Elem()
	isList := value.Kind() == reflect.Slice && decoder.PeekKind() == '['
	isMap := value.Kind() == reflect.Map && decoder.PeekKind() == '{'
	if isList || isMap {
		if err := c.allocate(decoder, value); err != nil {
			return err
		}
	}
	return errors.ErrUnsupported
}

// allocate makes room in a slice or a map for exactly the items that follow, unless there are too many.
func (c *itemCounter) allocate(decoder *jsontext.Decoder, value reflect.Value) error {
	count := c.countNextItems(decoder)
	size := count * itemSize(value.Type())
	c.bytesLeft -= size

	isTopLevel := decoder.StackDepth() == 1
	if count > domain.MaxBatchSize && isTopLevel && !c.allowsManyItems(decoder.StackPointer().LastToken()) {
		return domain.Invalid(fieldPath(decoder.StackPointer()),
			"must have at most %d items, got %d (some fields have a lower limit)", domain.MaxBatchSize, count)
	}
	if c.bytesLeft < 0 {
		return domain.Invalid(fieldPath(decoder.StackPointer()),
			"cannot be read, because the body has too many empty or very short items: leave those out, or send fewer at a time")
	}
	if err := c.memory.Add(size); err != nil {
		return err
	}

	if value.Kind() == reflect.Map {
		value.Set(reflect.MakeMapWithSize(value.Type(), count))
	} else {
		value.Grow(count)
	}
	return nil
}

// itemSize returns the memory that one item of a slice or a map takes, without the text that the item points to.
func itemSize(t reflect.Type) int {
	if t.Kind() == reflect.Map {
		return 2 * int(t.Key().Size()+t.Elem().Size()) // About half of a map's slots can be empty.
	}
	return int(t.Elem().Size())
}

// countNextItems returns the number of items in the array or object that the decoder is about to read.
// It stops counting at a syntax error, which the decoder then reports.
func (c *itemCounter) countNextItems(decoder *jsontext.Decoder) int {
	c.scanAheadOf(decoder)
	opening, err := c.scanner.ReadToken()
	if err != nil {
		return 0
	}
	isObject := opening.Kind() == '{'

	values := 0
	for c.scanner.PeekKind() != ']' && c.scanner.PeekKind() != '}' {
		if _, err := c.scanner.ReadValue(); err != nil {
			break
		}
		values++
	}
	if isObject {
		return values / 2 // A member is a name and a value.
	}
	return values
}

// decodeIfLong decodes a long meta without looking for duplicate names. domain.Meta.Clean looks for them later, with less memory.
func (c *itemCounter) decodeIfLong(decoder *jsontext.Decoder, meta *domain.Meta) error {
	c.scanAheadOf(decoder)
	_, _ = c.scanner.ReadToken()
	for c.scanner.StackDepth() > 0 && c.scanner.InputOffset() <= domain.LongMetaBytes {
		if _, err := c.scanner.ReadToken(); err != nil {
			break
		}
	}
	if c.scanner.InputOffset() <= domain.LongMetaBytes {
		return errors.ErrUnsupported
	}
	return json.UnmarshalDecode(decoder, meta, allowDuplicateNames, json.WithUnmarshalers(nil))
}

// scanAheadOf points the scanner at the value that the decoder is about to read.
func (c *itemCounter) scanAheadOf(decoder *jsontext.Decoder) {
	unread := bytes.TrimLeft(decoder.UnreadBuffer(), " \t\r\n:,")
	c.scanner.Reset(bytes.NewBuffer(unread), allowDuplicateNames)
}

// allowsManyItems reports whether the body's field with this JSON name has the tag manyItems:"true".
func (c *itemCounter) allowsManyItems(jsonName string) bool {
	for _, field := range reflect.VisibleFields(c.bodyType) {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if name == jsonName {
			return field.Tag.Get("manyItems") == "true"
		}
	}
	return false
}
