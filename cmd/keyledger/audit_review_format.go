package main

import (
	"cmp"
	"io"
	"strconv"
	"strings"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/keyfile"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/projections/replay"
)

func newReviewWriter(term *terminal.Terminal, asCSV, showOrganization bool) rowWriter[*replay.KeyReview] {
	switch {
	case asCSV:
		return newReviewCSV(term.FileWriter())
	case term.JSON:
		return newJSONLinesWriter(term, reviewRowJSONOf)
	default:
		return newReviewTable(term, showOrganization)
	}
}

type reviewTable struct{ *terminal.Table }

func newReviewTable(term *terminal.Terminal, showOrganization bool) reviewTable {
	columns := []terminal.Column{
		{Title: "ID"},
		{Title: "KIND", ExpectedWidth: len(domain.KindRootKey)},
		{Title: "NAME", Truncate: true},
		{Title: "OWNER", Truncate: true},
		{Title: "PERMISSIONS", Truncate: true},
		{Title: "ACTIVE", Truncate: true, Optional: true},
		{Title: "CHANGED BY", Truncate: true, Optional: true},
		{Title: "USES"},
	}
	if showOrganization {
		columns = append(columns, terminal.Column{Title: "ORGANIZATION"})
	}
	return reviewTable{Table: term.NewTable(columns...)}
}

func (t reviewTable) Write(key *replay.KeyReview) error {
	uses := strconv.FormatInt(key.Counts.Uses(), 10)
	if key.UsesIncomplete {
		uses += "+"
	}
	// An erased owner has only Keyledger's id. Without that id, its keys would seem to have no owner.
	owner := cmp.Or(key.Owner.ExternalID, string(key.Owner.ID))

	// The table ignores the last cell if it has no column for the organization.
	return t.AddRow(nil, string(key.ID), string(key.Kind), key.Name, owner, strings.Join(key.Permissions, " "),
		formatIntervals(key.Active), formatChangers(key.ChangedBy), uses, string(key.Org))
}

// formatIntervals writes each interval as FROM/UNTIL, as ISO 8601 does. An open end is written as two dots.
func formatIntervals(intervals []replay.Interval) string {
	texts := make([]string, len(intervals))
	for i, interval := range intervals {
		texts[i] = interval.From.String() + "/" + cmp.Or(timeOrEmpty(interval.Until), "..")
	}
	return strings.Join(texts, " ")
}

func timeOrEmpty(time domain.Time) string {
	if time == 0 {
		return ""
	}
	return time.String()
}

// formatChangers writes each actor as `"USER" via ROOT_KEY (key role)`. The quotes keep a user's id from passing for several actors.
func formatChangers(changers []replay.AccessChanger) string {
	texts := make([]string, len(changers))
	for i, changer := range changers {
		who := cmp.Or(string(changer.RootKey), "keyledger")
		if changer.User != "" {
			who = strconv.Quote(changer.User) + " via " + who
		}
		kinds := make([]string, len(changer.Through))
		for j, kind := range changer.Through {
			kinds[j] = string(kind)
		}
		texts[i] = who + " (" + strings.Join(kinds, " ") + ")"
	}
	return strings.Join(texts, ", ")
}

// reviewCSV has a column for each field of reviewRowJSON.
type reviewCSV struct{ keyfile.CSVWriter }

func newReviewCSV(w io.Writer) reviewCSV {
	titles := []string{
		"id", "object", "organization_id", "keyspace_id", "name", "owner_id", "owner", "former_owners", "status",
		"permissions", "active", "changed_by", "uses", "valid_uses", "last_used_at", "uses_incomplete",
	}
	return reviewCSV{CSVWriter: keyfile.NewCSVWriter(w, titles)}
}

func (w reviewCSV) Write(key *replay.KeyReview) error {
	formerOwners := make([]string, len(key.FormerOwners))
	for i, owner := range key.FormerOwners {
		formerOwners[i] = string(owner.ID)
		if owner.ExternalID != "" {
			formerOwners[i] = strconv.Quote(owner.ExternalID)
		}
	}

	cells := []string{
		string(key.ID), string(key.Kind), string(key.Org), string(key.Keyspace), key.Name,
		key.Owner.ExternalID, string(key.Owner.ID), strings.Join(formerOwners, ", "), string(key.Status),
		strings.Join(key.Permissions, " "), formatIntervals(key.Active), formatChangers(key.ChangedBy),
		strconv.FormatInt(key.Counts.Uses(), 10), strconv.FormatInt(key.Counts.Of(domain.CodeValid), 10),
		timeOrEmpty(key.LastUsedAt), strconv.FormatBool(key.UsesIncomplete),
	}
	// Even the ids are escaped, because an export is a file that somebody else has written.
	for i, cell := range cells {
		cells[i] = keyfile.EscapeCell(cell)
	}
	return w.WriteCells(cells)
}
