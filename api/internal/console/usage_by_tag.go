package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// usageByTag has a table for each of a key's most used tags.
type usageByTag struct {
	Tables []tagTable
	// HasMore is true if the key's verifies have further tags.
	HasMore bool
}

// tagTable is the usage for the most frequent values of one tag.
type tagTable struct {
	Name    string
	Rows    []tagRow
	HasMore bool
}

type tagRow struct {
	// Value is nil for the verifies that did not have the tag.
	Value    *string
	Verifies int64
	Cost     int64
}

// byTag breaks down the usage of the key in the reader's filter.
func (r *reportReader) byTag() (usageByTag, error) {
	names, err := r.req.Service.KeyTagNames(r.ctx, r.req.caller, r.filter.Key, r.filter.From, r.filter.To, domain.MaxTags+1)
	if err != nil {
		return usageByTag{}, err
	}

	usage := usageByTag{HasMore: len(names) > domain.MaxTags}
	for _, name := range names[:min(len(names), domain.MaxTags)] {
		request := r.filter
		request.GroupBy, request.Order, request.Limit = []string{service.TagPrefix + name}, "verifies", rankingSize
		report, err := r.report(request)
		if err != nil {
			return usageByTag{}, err
		}

		table := tagTable{Name: name, HasMore: report.HasMore}
		for _, row := range report.Rows {
			table.Rows = append(table.Rows, tagRow{Value: row.Tags[0], Verifies: row.Verifies, Cost: row.Cost})
		}
		usage.Tables = append(usage.Tables, table)
	}
	return usage, nil
}
