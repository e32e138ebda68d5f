package console

import (
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// usageSection is the data of shared/usage.html: the usage of the organization, an owner or a keyspace in one period.
type usageSection struct {
	Periods           []link
	PeriodDescription string
	// Notice says why there is no report. If Notice is set, the fields below are not shown.
	Notice string

	Verifies int64
	Refused  int64
	Cost     int64
	// IsPartlyPruned is true if the totals include usage that the charts no longer have.
	IsPartlyPruned bool

	// The charts and the tables are absent if the period has no usage.
	Charts  []*barChart
	Top     []ranking
	Limited []ranking
}

// loadUsageSection reports the usage that matches the filter, in the period that the query string selects.
// It returns nil if the caller may not read that usage.
func (req *pageRequest) loadUsageSection(pageURL string, filter service.ReportRequest) (*usageSection, error) {
	if !req.allowedAnywhere(domain.ReadKeys) || (filter.Keyspace != "" && !req.caller.Allows(domain.ReadKeys, filter.Keyspace)) {
		return nil, nil
	}
	p, err := parsePeriod(req.query("period"))
	if err != nil {
		return nil, err
	}

	section := &usageSection{Periods: req.periodLinks(pageURL), PeriodDescription: p.description}
	section.Notice, err = req.readReports(p, filter, section.read)
	if err != nil {
		return nil, err
	}
	return section, nil
}

func (s *usageSection) read(reader *reportReader) error {
	// The totals have a report of their own, because a whole month's totals survive pruning, and the days do not.
	totals, err := reader.byCode("")
	if err != nil {
		return err
	}
	if len(totals) == 0 {
		return nil
	}
	countByCode := map[domain.Code]int64{}
	for _, row := range totals {
		countByCode[row.Code] = row.Verifies
		s.Verifies += row.Verifies
		s.Cost += row.Cost
	}
	s.Refused = s.Verifies - countByCode[domain.CodeValid]

	verifies, cost, err := reader.charts()
	if err != nil {
		return err
	}
	verifies.Note = "By outcome: " + describeOutcomes(countByCode) + "."
	s.Charts = []*barChart{verifies, cost}
	s.IsPartlyPruned = verifies.Series[0].Total()+verifies.Series[1].Total() < s.Verifies

	if reader.filter.OwnerID == "" {
		if err := s.addRankings(reader, domain.KindOwner, countByCode); err != nil {
			return err
		}
	}
	return s.addRankings(reader, domain.KindKey, countByCode)
}

// addRankings adds the tables of the owners or of the keys. It leaves out a table that has no rows.
func (s *usageSection) addRankings(reader *reportReader, kind domain.Kind, countByCode map[domain.Code]int64) error {
	plural := string(kind) + "s"
	top, err := reader.topByCost("Top "+plural, kind)
	if err != nil {
		return err
	}
	if len(top.Rows) > 0 {
		s.Top = append(s.Top, top)
	}

	limited, err := reader.mostLimited("Limited "+plural, kind, countByCode)
	if err != nil {
		return err
	}
	if len(limited.Rows) > 0 {
		s.Limited = append(s.Limited, limited)
	}
	return nil
}
