package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

// intervalGroup stands for --interval in a list of groups. The other groups are the values of --group-by.
const intervalGroup = "start"

// groupValue returns a row's value for one group. It returns "" if the row has none.
func groupValue(row client.UsageRow, group string) string {
	switch group {
	case intervalGroup:
		return terminal.ExactTime(row.Start)
	case "owner":
		return row.OwnerID
	case "key":
		return row.KeyID
	case "keyspace":
		return row.KeyspaceID
	case "code":
		return string(row.Code)
	}
	if value := row.Tags[strings.TrimPrefix(group, "tag.")]; value != nil {
		return *value
	}
	return ""
}

type usageTable struct {
	*terminal.Table
	groups []string
}

func newUsageTable(term *terminal.Terminal, groups []string) usageTable {
	var columns []terminal.Column
	for _, group := range groups {
		columns = append(columns, terminal.Column{Title: terminal.Escape(strings.ToUpper(group))})
	}
	columns = append(columns, terminal.Column{Title: "VERIFIES"}, terminal.Column{Title: "COST"})
	return usageTable{Table: term.NewTable(columns...), groups: groups}
}

func (t usageTable) Write(row client.UsageRow) error {
	// An erased owner has only Keyledger's id. Without that id, its row would look like the row for no owner.
	row.OwnerID = cmp.Or(row.OwnerID, row.Owner)

	var cells []string
	for _, group := range t.groups {
		cells = append(cells, groupValue(row, group))
	}
	return t.AddRow(nil, append(cells, fmt.Sprint(row.Verifies), fmt.Sprint(row.Cost))...)
}

// usageCSV names its columns as the API names its fields. So the group owner has two columns, owner_id and owner.
type usageCSV struct {
	keyfile.CSVWriter
	groups []string
}

func newUsageCSV(w io.Writer, groups []string) usageCSV {
	var titles []string
	for _, group := range groups {
		switch group {
		case "owner":
			titles = append(titles, "owner_id", "owner")
		case "key", "keyspace":
			titles = append(titles, group+"_id")
		default:
			titles = append(titles, keyfile.EscapeCell(group))
		}
	}

	return usageCSV{CSVWriter: keyfile.NewCSVWriter(w, append(titles, "verifies", "cost")), groups: groups}
}

func (w usageCSV) Write(row client.UsageRow) error {
	var cells []string
	for _, group := range w.groups {
		cells = append(cells, keyfile.EscapeCell(groupValue(row, group)))
		if group == "owner" {
			cells = append(cells, row.Owner)
		}
	}
	// The sums are not escaped, so that a negative sum stays a number.
	return w.WriteCells(append(cells, fmt.Sprint(row.Verifies), fmt.Sprint(row.Cost)))
}

// usageRowJSON has a field only if the report groups by it. An apiJSON field is null if the row has no value.
type usageRowJSON struct {
	Start      string             `json:"start,omitzero"`
	OwnerID    *apiJSON[string]   `json:"owner_id,omitzero"`
	Owner      *apiJSON[string]   `json:"owner,omitzero"`
	KeyID      string             `json:"key_id,omitzero"`
	KeyspaceID *apiJSON[string]   `json:"keyspace_id,omitzero"`
	Code       client.Code        `json:"code,omitzero"`
	Tags       map[string]*string `json:"tags,omitzero"`
	Verifies   int64              `json:"verifies"`
	Cost       int64              `json:"cost"`
}

// usageRowJSONOf returns the row as the API sent it.
func usageRowJSONOf(row client.UsageRow, groups []string) usageRowJSON {
	line := usageRowJSON{
		Start: terminal.ExactTime(row.Start), KeyID: row.KeyID, Code: row.Code, Tags: row.Tags, Verifies: row.Verifies, Cost: row.Cost,
	}
	if slices.Contains(groups, "owner") {
		line.OwnerID = new(asAPIJSON(row.OwnerID))
		line.Owner = new(asAPIJSON(row.Owner))
	}
	if slices.Contains(groups, "keyspace") {
		line.KeyspaceID = new(asAPIJSON(row.KeyspaceID))
	}
	return line
}
