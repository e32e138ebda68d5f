package keyfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
)

const (
	// objectSeparators has the characters that are ignored between two objects.
	objectSeparators = " \t\r\n,[]"
	// commentPattern matches a comment or a Markdown code fence, up to the end of its line.
	commentPattern = `(?:#|//|\x60{3}).*\n`
)

var commentLine = regexp.MustCompile(`^` + commentPattern)

var (
	errUnclosedObject = errors.New("the object is not closed")
	errNotAnObject    = errors.New("it is not a JSON object")
)

// jsonReader reads JSON Lines. It also accepts objects that span several lines, an array of objects, and pages of a list.
type jsonReader struct {
	lines   *lineReader
	mapper  columnMapper
	options *Options

	// unread is the part of the current line that has not been consumed.
	unread []byte

	// pageItems has the items of the current page that have not been consumed.
	pageItems []jsonObject
	// pageHasMore is true if the latest page said that another follows.
	pageHasMore bool

	// objectsOnLine counts the objects so far that start on latestLine.
	latestLine    int
	objectsOnLine int

	// memberNames and columns belong to the previous object. They are kept
	// because the next object usually has the same members.
	memberNames []string
	columns     []column
}

func (r *jsonReader) next() (record, error) {
	for {
		object, err := r.nextObject()
		if errors.Is(err, io.EOF) {
			return record{}, r.finish()
		}
		result := record{position: r.positionOf(object), size: len(object.text)}
		if errors.Is(err, errUnclosedObject) || errors.Is(err, errNotAnObject) {
			result.err, result.fragments = err, jsonFragments(object.text)
			return result, nil
		}
		if err != nil {
			return record{}, err
		}

		names, cells, err := decodeMembers(object.text)
		if err != nil {
			result.err, result.fragments = redactSyntaxError(err), jsonFragments(object.text)
			return result, nil
		}
		if len(r.pageItems) == 0 && isPage(names, cells) {
			r.pageItems, r.pageHasMore, err = splitPage(object)
			if err != nil {
				return record{}, fmt.Errorf("line %d: %w", object.line, err)
			}
			// The page's items are counted, and the page is not.
			r.objectsOnLine--
			continue
		}

		result.position.UnkeyID = findUnkeyID(names, cells, r.mapper)
		if err := r.updateColumns(names); err != nil {
			return record{}, fmt.Errorf("%s: %w", result.position.Where(), err)
		}
		result.columns = r.columns
		result.cells = cells
		return result, nil
	}
}

// positionOf counts the object that was just read, and numbers it if its line has other objects too.
func (r *jsonReader) positionOf(object jsonObject) Position {
	if object.line != r.latestLine {
		r.latestLine = object.line
		r.objectsOnLine = 0
	}
	r.objectsOnLine++

	nextItemSharesLine := len(r.pageItems) > 0 && r.pageItems[0].line == object.line
	nextObjectSharesLine := r.lines.lineNumber == object.line && bytes.HasPrefix(bytes.TrimLeft(r.unread, objectSeparators), []byte("{"))
	if r.objectsOnLine > 1 || nextItemSharesLine || nextObjectSharesLine {
		return Position{Line: object.line, Item: r.objectsOnLine}
	}
	return Position{Line: object.line}
}

// finish checks what only the whole file can show. It returns io.EOF if all is well.
func (r *jsonReader) finish() error {
	if r.pageHasMore {
		r.options.Note("Warning: the file's last page says that more keys follow. Fetch and import the next page too.")
	}
	if r.columns == nil {
		return io.EOF
	}
	if err := r.mapper.checkFlagsMatched(); err != nil {
		return err
	}
	return io.EOF
}

// nextObject returns the next item of the current page, or else the next object of the file.
func (r *jsonReader) nextObject() (jsonObject, error) {
	if len(r.pageItems) > 0 {
		item := r.pageItems[0]
		r.pageItems = r.pageItems[1:]
		if item.text[0] != '{' {
			return item, errNotAnObject
		}
		return item, nil
	}

	if err := r.skipToNextValue(); err != nil {
		return jsonObject{}, err
	}
	line := r.lines.lineNumber
	if r.unread[0] != '{' {
		text := r.unread
		r.unread = nil
		return jsonObject{line: line, text: text}, errNotAnObject
	}
	text, err := r.readObject()
	return jsonObject{line: line, text: text}, err
}

// skipToNextValue consumes separators and comments. If it succeeds, r.unread is not empty.
func (r *jsonReader) skipToNextValue() error {
	for {
		r.unread = bytes.TrimLeft(r.unread, objectSeparators)
		if len(r.unread) > 0 && !commentLine.Match(r.unread) {
			return nil
		}

		line, err := r.lines.next()
		if err != nil {
			return err
		}
		r.unread = tidyLine(line)
	}
}

// readObject consumes the text up to the object's closing brace. It returns the text so far
// and errUnclosedObject as soon as the object is clearly broken, so that one broken
// line does not swallow the objects after it.
func (r *jsonReader) readObject() ([]byte, error) {
	firstLine := r.lines.lineNumber
	var object []byte
	var braces braceMatcher
	for {
		if end, closed := braces.findEnd(r.unread); closed {
			object = append(object, r.unread[:end]...)
			r.unread = r.unread[end:]
			return object, nil
		}

		object = append(object, r.unread...)
		r.unread = nil
		if len(object) > maxRowBytes {
			return nil, fmt.Errorf("line %d: an object opens here, and is not closed within 1 MiB", firstLine)
		}

		line, err := r.lines.next()
		if errors.Is(err, io.EOF) {
			return object, errUnclosedObject
		}
		if err != nil {
			return nil, err
		}
		r.unread = tidyLine(line)

		// A JSON string cannot span lines, and a brace in the first column starts the next object.
		if braces.inString || r.unread[0] == '{' {
			return object, errUnclosedObject
		}
	}
}

// braceMatcher finds the end of a JSON object whose text it is given line by line.
type braceMatcher struct {
	depth    int
	inString bool
}

// findEnd returns the offset just after the object's closing brace, if that brace is in the line.
func (m *braceMatcher) findEnd(line []byte) (end int, closed bool) {
	for i := 0; i < len(line); i++ {
		switch char := line[i]; {
		case m.inString && char == '\\':
			i++ // Skip the escaped character.
		case char == '"':
			m.inString = !m.inString
		case !m.inString && char == '{':
			m.depth++
		case !m.inString && char == '}':
			m.depth--
			if m.depth == 0 {
				return i + 1, true
			}
		}
	}
	return 0, false
}

func (r *jsonReader) updateColumns(memberNames []string) error {
	if slices.Equal(memberNames, r.memberNames) {
		return nil
	}

	columns, err := r.mapper.mapTitles(memberNames)
	if err != nil {
		return err
	}
	r.memberNames = memberNames
	r.columns = columns
	return nil
}

// decodeMembers returns the names and the values of an object's members, in order.
func decodeMembers(object []byte) (names []string, cells []cell, err error) {
	decoder := jsontext.NewDecoder(bytes.NewBuffer(object))
	// The first token is the opening brace.
	if _, err := decoder.ReadToken(); err != nil {
		return nil, nil, err
	}

	for decoder.PeekKind() != '}' {
		name, err := decoder.ReadToken()
		if err != nil {
			return nil, nil, err
		}
		names = append(names, name.String())

		value, err := decoder.ReadValue()
		if err != nil {
			return nil, nil, err
		}
		cells = append(cells, cellFromJSON(value))
	}
	return names, cells, nil
}

func cellFromJSON(value jsontext.Value) cell {
	switch value.Kind() {
	case '"':
		// Unquoting cannot fail, because the decoder has validated the string.
		text, _ := jsontext.AppendUnquote(nil, value)
		return cell{text: string(text)}
	case 'n':
		return cell{}
	default:
		return cell{text: string(value), isJSON: true}
	}
}

// redactSyntaxError keeps only the offset and the cause of a decoder's error,
// because the rest of its message can quote a secret.
func redactSyntaxError(err error) error {
	syntaxErr, ok := errors.AsType[*jsontext.SyntacticError](err)
	if !ok {
		return err
	}
	return fmt.Errorf("it is not JSON, at character %d of the object: %w", syntaxErr.ByteOffset+1, syntaxErr.Err)
}
