package keyfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json"
	"go.yaml.in/yaml/v3"
)

// These characters separate the items of a list that has no brackets. A role's name may contain spaces.
const (
	roleSeparators = ",;|\n"
	wordSeparators = ",;|\n\t "
)

const postgresItemPattern = `(?:"((?:[^"\\]|\\.)*)"|([^\s",{}\\]+))`

var (
	// postgresArray matches an array exactly as Postgres writes it. postgresItem captures an item, quoted or unquoted.
	postgresArray = regexp.MustCompile(`^\{` + postgresItemPattern + `(?:,` + postgresItemPattern + `)*\}$`)
	postgresItem  = regexp.MustCompile(postgresItemPattern)
	// listItem matches the first item of a list as Python, Ruby or a person writes it, and the comma after it.
	// It captures the item in one of three groups: in double quotes, in single quotes, or unquoted.
	listItem        = regexp.MustCompile(`^\s*(?:"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([^,"'{}\[\]]+?))\s*(?:,|$)`)
	backslashEscape = regexp.MustCompile(`\\(.)`)
	// singleQuotedItem matches a text in braces whose first item is in single quotes, as in a Python set.
	singleQuotedItem = regexp.MustCompile(`^\{'.*'\}$`)

	// startOfYAML matches the marker with which Rails starts a serialized column, or the first item of a YAML list.
	startOfYAML = regexp.MustCompile(`^(---(\s|$)|- )`)
	// remnantOfList matches a bracket or a quote in an item. It shows that a list is cut short, or in an unknown notation.
	remnantOfList = regexp.MustCompile(`^[\[{']|"`)
)

var (
	errNotAList   = errors.New(`must be a list, such as a,b or ["a","b"] or {a,b}`)
	errNullInList = errors.New("has a null among its items: remove that item")
)

// parseList reads a JSON array, a Postgres array, a Python, Ruby or YAML list, or items with separators between them.
func parseList(col column, text, separators string, format Format) ([]string, error) {
	inBrackets := strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]")
	inBraces := strings.HasPrefix(text, "{") && strings.HasSuffix(text, "}")

	isPostgresArray := postgresArray.MatchString(text)
	mayBePythonSet := singleQuotedItem.MatchString(text) && !col.isLiteral

	switch {
	case startOfYAML.MatchString(text):
		return parseYAMLList(text)
	case isPostgresArray && !mayBePythonSet:
		return parsePostgresArray(text)
	case isPostgresArray && format != FormatSpreadsheet:
		return nil, fmt.Errorf("has apostrophes, which may be quotes or part of the names: "+
			"pass --format spreadsheet to remove them, or --literal %s to keep them", shellWord(col.title))
	case inBrackets || inBraces:
		var items []string
		if err := json.Unmarshal([]byte(text), &items); err == nil && len(items) > 0 {
			return items, nil
		}
		return parseListItems(text[1 : len(text)-1])
	}

	items := splitList(text, separators)
	for _, item := range items {
		if remnantOfList.MatchString(item) && !col.isLiteral {
			return nil, fmt.Errorf("%w. If its quotes and brackets are part of the names, pass --literal %s", errNotAList, shellWord(col.title))
		}
	}
	return items, nil
}

// splitList trims the items, and drops the empty ones.
func splitList(text, separators string) []string {
	isSeparator := func(r rune) bool { return strings.ContainsRune(separators, r) }

	var items []string
	for item := range strings.FieldsFuncSeq(text, isSeparator) {
		if trimmed := strings.TrimSpace(item); trimmed != "" {
			items = append(items, trimmed)
		}
	}
	return items
}

func parsePostgresArray(text string) ([]string, error) {
	var items []string
	for _, match := range postgresItem.FindAllStringSubmatch(text, -1) {
		quoted, unquoted := match[1], match[2]
		if unquoted == "NULL" {
			return nil, errNullInList
		}
		items = append(items, backslashEscape.ReplaceAllString(quoted, "$1")+unquoted)
	}
	return items, nil
}

// parseListItems reads the text between the brackets of a list.
func parseListItems(text string) ([]string, error) {
	var items []string
	rest := strings.TrimSpace(text)
	for rest != "" {
		match := listItem.FindStringSubmatch(rest)
		if match == nil {
			return nil, errNotAList
		}
		rest = rest[len(match[0]):]

		unquoted := match[3]
		if programsNull.MatchString(unquoted) {
			return nil, errNullInList
		}
		quoted := match[1] + match[2] // At most one of the three groups has matched.
		items = append(items, backslashEscape.ReplaceAllString(quoted, "$1")+symbolName(unquoted))
	}
	return items, nil
}

// parseYAMLList reads a list of strings or Ruby symbols.
func parseYAMLList(text string) ([]string, error) {
	var nodes []yaml.Node
	// The library's error is dropped, because it quotes the cell.
	if err := yaml.Unmarshal([]byte(text), &nodes); err != nil {
		return nil, errNotAList
	}

	var items []string
	for _, node := range nodes {
		switch {
		case node.Kind != yaml.ScalarNode || node.Style&yaml.TaggedStyle != 0 || strings.HasPrefix(node.Value, `:"`):
			return nil, errNotAList
		case node.ShortTag() == "!!null":
			return nil, errNullInList
		case node.Style == 0:
			items = append(items, symbolName(node.Value))
		default:
			items = append(items, node.Value)
		}
	}
	return items, nil
}

// symbolName returns api for the Ruby symbol :api. It leaves any other unquoted item alone.
func symbolName(item string) string {
	return strings.TrimPrefix(item, ":")
}
