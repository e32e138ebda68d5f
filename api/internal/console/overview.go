package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// overviewPage is the data of overview.html.
type overviewPage struct {
	Usage *usageSection
	// SeesAllKeyspaces is false if the caller's permission limits the usage to some keyspaces.
	SeesAllKeyspaces bool
}

func showOverview(req *pageRequest) error {
	if err := req.caller.RequireInAnyKeyspace(domain.ReadKeys); err != nil {
		return err
	}
	usage, err := req.loadUsageSection(overviewURL, service.ReportRequest{})
	if err != nil {
		return err
	}
	return req.render("overview", "Overview", overviewPage{
		Usage:            usage,
		SeesAllKeyspaces: req.caller.Allows(domain.ReadKeys, domain.WholeOrganization),
	})
}
