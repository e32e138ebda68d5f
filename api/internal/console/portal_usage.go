package console

import (
	"github.com/keyledger/keyledger/api/node/service"
)

// portalUsage is the usage of a customer's keys in one period.
type portalUsage struct {
	Periods           []link
	PeriodDescription string
	// IsUnavailable is true if the service cannot report now.
	IsUnavailable bool
	// Charts is empty if the period has no usage.
	Charts []*barChart
}

// loadPortalUsage reports the usage in the period that the query string selects.
func loadPortalUsage(req *pageRequest, account service.PortalAccount) (portalUsage, error) {
	p, err := parsePeriod(req.query("period"))
	if err != nil {
		return portalUsage{}, err
	}
	usage := portalUsage{Periods: req.periodLinks(portalURL), PeriodDescription: p.description}

	// The notice is written for an operator, so the page shows only that there is one.
	notice, err := req.readReports(p, service.ReportRequest{}, func(reader *reportReader) error {
		verifies, cost, err := reader.charts()
		if err != nil {
			return err
		}
		if verifies.IsEmpty() && cost.IsEmpty() {
			return nil
		}

		// A customer knows a verify as a request, and a cost only as credits.
		usage.Charts = []*barChart{newBarChart("Requests", p, verifies.Series...)}
		if account.Credits != nil {
			usage.Charts = append(usage.Charts, newBarChart("Credits used", p, cost.Series...))
		}
		return nil
	})
	if err != nil {
		return portalUsage{}, err
	}
	usage.IsUnavailable = notice != ""
	return usage, nil
}
