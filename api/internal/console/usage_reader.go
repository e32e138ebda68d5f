package console

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// reportReader asks the service for the reports of one page, which all have the same period and filter.
type reportReader struct {
	req    *pageRequest
	ctx    context.Context
	period period
	filter service.ReportRequest
}

// readReports calls read with a reader for the period and the filter. If the service cannot
// report now, readReports returns a notice instead of an error, so that the rest of the page still works.
func (req *pageRequest) readReports(p period, filter service.ReportRequest, read func(*reportReader) error) (string, error) {
	// A slow report must leave time for the rest of the page.
	ctx, cancel := context.WithTimeout(req.ctx, req.Timeout/2)
	defer cancel()

	filter.From, filter.To = p.from, p.end()
	err := read(&reportReader{req: req, ctx: ctx, period: p, filter: filter})
	switch {
	case err == nil:
		return "", nil
	case hasErrorCode(err, domain.Conflict):
		return "Usage reports and costs start once every node is upgraded.", nil
	case hasErrorCode(err, domain.Unavailable):
		return "The usage report is not available now. " + asSentence(err.Error()), nil
	case !isClientError(err):
		return "The usage report is not available now. " + asSentence(req.problemFor(err).Message), nil
	default:
		return "", err
	}
}

func (r *reportReader) report(request service.ReportRequest) (service.Report, error) {
	return r.req.site.reportUsage(r.ctx, r.req.caller, request)
}

// byCode returns a row for each outcome, and for each interval unless interval is empty.
func (r *reportReader) byCode(interval string) ([]service.ReportRow, error) {
	request := r.filter
	request.GroupBy, request.Interval, request.Limit = []string{"code"}, interval, domain.MaxBatchSize
	report, err := r.report(request)
	return report.Rows, err
}

func (r *reportReader) charts() (verifies, cost *barChart, err error) {
	p := r.period
	rows, err := r.byCode(p.interval.name)
	if err != nil {
		return nil, nil, err
	}

	valid, refused, costs := make([]int64, p.barCount), make([]int64, p.barCount), make([]int64, p.barCount)
	for _, row := range rows {
		counts := refused
		if row.Code == domain.CodeValid {
			counts = valid
		}
		p.addToBar(counts, row.Start, row.Verifies)
		p.addToBar(costs, row.Start, row.Cost)
	}
	return newOutcomesChart("Verifies", p, valid, refused), newCostChart(p, costs), nil
}

// ranking is a table of the owners or the keys with the most usage.
type ranking struct {
	Title string
	// Noun is the heading of the first column.
	Noun string
	Rows []rankingRow
	// HasMore is true if the table leaves out rows.
	HasMore bool
}

type rankingRow struct {
	Subject link
	// Reason is set only in a table of refusals.
	Reason   string
	Verifies int64
	Cost     int64
}

const rankingSize = 10

// topByCost ranks the owners or the keys by their cost.
func (r *reportReader) topByCost(title string, kind domain.Kind) (ranking, error) {
	request := r.filter
	request.GroupBy, request.Order, request.Limit = []string{string(kind)}, "cost", rankingSize
	report, err := r.report(request)
	if err != nil {
		return ranking{}, err
	}

	top := ranking{Title: title, Noun: capitalize(string(kind)), HasMore: report.HasMore}
	for _, row := range report.Rows {
		top.Rows = append(top.Rows, rankingRow{Subject: r.subjectOf(report, row), Verifies: row.Verifies, Cost: row.Cost})
	}
	return top, nil
}

// limitReasons has the outcomes that mean that a limit refused a verify.
var limitReasons = []struct {
	code  domain.Code
	label string
}{
	{domain.CodeRateLimited, "Rate limited"},
	{domain.CodeUsageExceeded, "Out of credits"},
}

// mostLimited ranks the owners or the keys by the verifies that a limit refused. totals has the period's count of each outcome.
func (r *reportReader) mostLimited(title string, kind domain.Kind, totals map[domain.Code]int64) (ranking, error) {
	limited := ranking{Title: title, Noun: capitalize(string(kind))}
	for _, reason := range limitReasons {
		if totals[reason.code] == 0 {
			continue
		}
		request := r.filter
		request.GroupBy, request.Code, request.Order, request.Limit = []string{string(kind)}, reason.code, "verifies", rankingSize
		report, err := r.report(request)
		if err != nil {
			return ranking{}, err
		}
		limited.HasMore = limited.HasMore || report.HasMore
		for _, row := range report.Rows {
			limited.Rows = append(limited.Rows, rankingRow{Subject: r.subjectOf(report, row), Reason: reason.label, Verifies: row.Verifies})
		}
	}

	slices.SortStableFunc(limited.Rows, func(a, b rankingRow) int { return cmp.Compare(b.Verifies, a.Verifies) })
	if len(limited.Rows) > rankingSize {
		limited.Rows, limited.HasMore = limited.Rows[:rankingSize], true
	}
	return limited, nil
}

// subjectOf names the key or the owner of a row. The link has a URL only if the caller may open that page.
func (r *reportReader) subjectOf(report service.Report, row service.ReportRow) link {
	if report.GroupBy.Key {
		key := link{Label: r.req.subjectName(domain.KindKey, row.Key)}
		// The key may have moved to a keyspace that the caller may not read.
		if r.req.labelOf(domain.KindKey, row.Key).Exists {
			key.URL = subjectURL(domain.KindKey, row.Key)
		}
		return key
	}

	externalID := report.OwnerIDs[row.Owner]
	switch {
	case row.Owner == "":
		return link{Label: "Keys without an owner"}
	case externalID == "":
		return link{Label: "Erased owner"}
	case r.req.allowedAnywhere(domain.ReadOwners):
		return link{Label: externalID, URL: subjectURL(domain.KindOwner, row.Owner)}
	default:
		return link{Label: externalID}
	}
}

// describeOutcomes writes counts of verifies, such as "12 valid, 3 rate limited".
func describeOutcomes(counts map[domain.Code]int64) string {
	var parts []string
	for _, code := range domain.CountedCodes {
		if count := counts[code]; count > 0 {
			parts = append(parts, humanize.Comma(count)+" "+identifierToWords(string(code)))
		}
	}
	return strings.Join(parts, ", ")
}
