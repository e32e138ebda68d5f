package console

import (
	"net/url"

	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

const keyChartBarCount = 30

// keyUsage is a key's verifies and cost, or a root key's requests, in the last 30 days or the last 30 hours.
type keyUsage struct {
	IsRoot            bool
	Periods           []link
	PeriodDescription string
	Uses              *barChart
	// A root key has no cost and no tags. They are also absent if the service cannot report them now. Notice then says why.
	Cost   *barChart
	ByTag  usageByTag
	Notice string
}

// loadUsage returns a key's usage, at the interval that the query string selects.
func (p keyPages) loadUsage(req *pageRequest, key service.KeyView) (*keyUsage, error) {
	interval := dailyInterval
	if req.query("interval") == hourlyInterval.name {
		interval = hourlyInterval
	}
	recent := recentPeriod(keyChartBarCount, interval)

	uses, err := p.loadUsesChart(req, key.ID, recent)
	if err != nil {
		return nil, err
	}
	usage := &keyUsage{IsRoot: p.isRoot, Periods: req.keyPeriodLinks(key, interval), PeriodDescription: recent.description, Uses: uses}
	if p.isRoot {
		return usage, nil
	}

	usage.Notice, err = req.readReports(recent, service.ReportRequest{Key: key.ID}, usage.readCostAndTags)
	if err != nil {
		return nil, err
	}
	return usage, nil
}

func (u *keyUsage) readCostAndTags(reader *reportReader) error {
	_, cost, err := reader.charts()
	if err != nil {
		return err
	}
	u.Cost = cost
	u.ByTag, err = reader.byTag()
	return err
}

// keyPeriodLinks keeps the panel about a leaked secret on the page.
func (req *pageRequest) keyPeriodLinks(key service.KeyView, current chartInterval) []link {
	urlFor := func(interval string) string {
		return req.urlWithInput(keyURL(key), url.Values{"interval": {interval}, "leaked": {req.query("leaked")}}) + "#usage"
	}
	return []link{
		{Label: "30 days", URL: urlFor(""), Current: current == dailyInterval},
		{Label: "30 hours", URL: urlFor(hourlyInterval.name), Current: current == hourlyInterval},
	}
}

// loadUsesChart reads the key's own counts. Unlike a report, they are also available during an upgrade.
func (p keyPages) loadUsesChart(req *pageRequest, keyID domain.ID, recent period) (*barChart, error) {
	query := service.UsageQuery{Interval: recent.interval.name, From: recent.from, To: recent.end()}
	usage, err := p.keys.Usage(req.ctx, req.caller, keyID, query)
	if err != nil {
		return nil, err
	}

	valid, refused := make([]int64, recent.barCount), make([]int64, recent.barCount)
	for _, bucket := range usage.Buckets {
		recent.addToBar(valid, bucket.Start, bucket.ByCode[domain.CodeValid])
		recent.addToBar(refused, bucket.Start, bucket.Total-bucket.ByCode[domain.CodeValid])
	}
	title := "Verifies"
	if p.isRoot {
		title = "Requests"
	}
	chart := newOutcomesChart(title, recent, valid, refused)
	chart.Note = "Since the key was created: " + describeOutcomes(usage.ByCode) + "."
	return chart, nil
}
