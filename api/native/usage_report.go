package native

import (
	"maps"
	"slices"

	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// reportPageSize allows larger pages than other lists, because each page adds up the whole range again.
var reportPageSize = service.PageSize{Default: pageSize.Default, Max: domain.MaxBatchSize}

// UsageRow is one sum in a usage report. A field is present only if the report groups by it, and is null for the usage that has no value.
type UsageRow struct {
	Start      domain.Time        `json:"start,omitzero" doc:"The start of the hour, day or month, in UTC"`
	OwnerID    **string           `json:"owner_id,omitzero" doc:"Null for keys without an owner, and for an erased owner"`
	Owner      **domain.ID        `json:"owner,omitzero" doc:"Keyledger's own id for the owner. Null for keys without an owner"`
	KeyID      domain.ID          `json:"key_id,omitzero"`
	KeyspaceID **domain.ID        `json:"keyspace_id,omitzero" doc:"Null if the key works in all keyspaces and the verify named none"`
	Code       domain.Code        `json:"code,omitzero"`
	Tags       map[string]*string `json:"tags,omitzero" doc:"A value is null for the verifies without that tag"`
	Verifies   int64              `json:"verifies"`
	Cost       int64              `json:"cost"`
}

func usageRowOf(report service.Report, row service.ReportRow) UsageRow {
	response := UsageRow{Start: row.Start, KeyID: row.Key, Code: row.Code, Verifies: row.Verifies, Cost: row.Cost}
	if report.GroupBy.Owner {
		response.OwnerID = new(rest.Nullable(report.OwnerIDs[row.Owner]))
		response.Owner = new(rest.Nullable(row.Owner))
	}
	if report.GroupBy.Keyspace {
		response.KeyspaceID = new(rest.Nullable(row.Keyspace))
	}
	if len(row.Tags) > 0 {
		response.Tags = map[string]*string{}
	}
	for i, name := range report.GroupBy.Tags {
		response.Tags[name] = row.Tags[i]
	}
	return response
}

func registerUsageReportRoute(api *rest.API) {
	h := usageReportHandler{service: api.Service}
	rest.Handle(api, rest.NewRoute("GET /v1/usage", "Add up verifies and their cost", domain.ReadKeys), h.report)
}

type usageReportHandler struct {
	service *service.Service
}

// reportInput holds the parameters that a root key's report and a customer's report share.
type reportInput struct {
	From     domain.Time `query:"from" doc:"30 days before to by default. An hour that is partly in the range counts whole"`
	To       domain.Time `query:"to" doc:"Exclusive; now by default"`
	Interval string      `query:"interval" enum:"hour,day,month" doc:"Without it, one row covers the range"`
	KeyID    domain.ID   `query:"key_id" notEmpty:"true"`
	Code     domain.Code `query:"code" notEmpty:"true"`

	Order         string `query:"order" enum:"cost,verifies" doc:"Largest first. Without it, rows are in the order of their starts"`
	Limit         *int   `query:"limit" doc:"1 to 1000, and 20 by default"`
	StartingAfter string `query:"starting_after" doc:"Set by next_page_url"`
	EndingBefore  string `query:"ending_before" doc:"Set by previous_page_url"`
}

func (in reportInput) reportRequest(groupBy []string) (service.ReportRequest, error) {
	limit, err := reportPageSize.Resolve(in.Limit)
	if err != nil {
		return service.ReportRequest{}, err
	}
	return service.ReportRequest{
		From: in.From, To: in.To, GroupBy: groupBy, Interval: in.Interval, Key: in.KeyID, Code: in.Code,
		Order: in.Order, Limit: limit, After: in.StartingAfter, Before: in.EndingBefore,
	}, nil
}

type usageReportInput struct {
	reportInput
	GroupBy    []string          `query:"group_by" doc:"owner, key, keyspace, code or tag.NAME"`
	OwnerID    string            `query:"owner_id" notEmpty:"true"`
	KeyspaceID domain.ID         `query:"keyspace_id" notEmpty:"true"`
	Tags       map[string]string `query:"tag.NAME" doc:"Only the verifies whose tag NAME has this value, as in tag.model=large"`
}

func (h usageReportHandler) report(call *rest.Call, in usageReportInput) (List[UsageRow], error) {
	request, err := in.reportRequest(in.GroupBy)
	if err != nil {
		return List[UsageRow]{}, err
	}
	request.OwnerID = in.OwnerID
	request.Keyspace = in.KeyspaceID
	for _, name := range slices.Sorted(maps.Keys(in.Tags)) {
		request.Tags = append(request.Tags, domain.Tag{Name: name, Value: in.Tags[name]})
	}

	report, err := h.service.ReportUsage(call.Ctx, call.Caller, request)
	if err != nil {
		return List[UsageRow]{}, err
	}
	return usageListOf(call, report), nil
}

func usageListOf(call *rest.Call, report service.Report) List[UsageRow] {
	page := service.Page[service.ReportRow]{Items: report.Rows, HasMore: report.HasMore}
	if report.Next != "" {
		page.Next = &service.Cursor{After: domain.ID(report.Next)}
	}
	if report.Previous != "" {
		page.Previous = &service.Cursor{Before: domain.ID(report.Previous)}
	}
	return listOf(call, page, func(row service.ReportRow) UsageRow { return usageRowOf(report, row) })
}
