package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

const keyChartBarCount = 30

// keyUsage is a key's verifies and cost in the last 30 days or the last 30 hours.
type keyUsage struct {
	Hourly   bool
	Verifies *barChart
	// Cost is nil if the service cannot report it now. CostNotice then says why.
	Cost       *barChart
	CostNotice string
}

// loadKeyUsage returns a key's charts, at the interval that the query string selects.
func (req *pageRequest) loadKeyUsage(keyID domain.ID) (*keyUsage, error) {
	interval := dailyInterval
	if req.query("interval") == hourlyInterval.name {
		interval = hourlyInterval
	}
	p := recentPeriod(keyChartBarCount, interval)

	verifies, err := req.loadKeyVerifiesChart(keyID, p)
	if err != nil {
		return nil, err
	}
	usage := &keyUsage{Hourly: interval == hourlyInterval, Verifies: verifies}
	usage.CostNotice, err = req.readReports(p, service.ReportRequest{Key: keyID}, func(reader *reportReader) error {
		_, cost, err := reader.charts()
		usage.Cost = cost
		return err
	})
	if err != nil {
		return nil, err
	}
	return usage, nil
}

// loadKeyVerifiesChart reads the key's own counts. Unlike a report, they are also available during an upgrade.
func (req *pageRequest) loadKeyVerifiesChart(keyID domain.ID, p period) (*barChart, error) {
	query := service.UsageQuery{Interval: p.interval.name, From: p.from, To: p.end()}
	usage, err := req.Service.Keys.Usage(req.ctx, req.caller, keyID, query)
	if err != nil {
		return nil, err
	}

	valid, refused := make([]int64, p.barCount), make([]int64, p.barCount)
	for _, bucket := range usage.Buckets {
		p.addToBar(valid, bucket.Start, bucket.ByCode[domain.CodeValid])
		p.addToBar(refused, bucket.Start, bucket.Total-bucket.ByCode[domain.CodeValid])
	}
	chart := newVerifiesChart(p, valid, refused)
	chart.Note = "Since the key was created: " + describeOutcomes(usage.ByCode) + "."
	return chart, nil
}
