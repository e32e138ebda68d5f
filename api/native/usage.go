package native

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
	"github.com/keyledger/keyledger/domain"
)

// UsageResponse counts a key's verifies over the key's whole life, and in each hour or day that had any.
type UsageResponse struct {
	VerifyCounts
	Buckets     []UsageBucket `json:"buckets"`
	HasMore     bool          `json:"has_more" doc:"Whether the range has more buckets than fit on this page"`
	NextPageURL *string       `json:"next_page_url"`
}

// UsageBucket counts a key's verifies in one hour or one day, in UTC.
type UsageBucket struct {
	Start domain.Time `json:"start" nullable:"false"`
	VerifyCounts
}

// VerifyCounts is a number of verifies, in total and for each outcome.
type VerifyCounts struct {
	Total  int64                 `json:"total"`
	ByCode map[domain.Code]int64 `json:"by_code"`
}

func usageResponseOf(report service.Usage) UsageResponse {
	response := UsageResponse{VerifyCounts: VerifyCounts{Total: report.Total, ByCode: report.ByCode}}
	for _, bucket := range report.Buckets {
		response.Buckets = append(response.Buckets, UsageBucket{
			Start:        bucket.Start,
			VerifyCounts: VerifyCounts{Total: bucket.Total, ByCode: bucket.ByCode},
		})
	}
	return response
}

func registerKeyUsageRoutes(api *rest.API) {
	keys, rootKeys := keyHandlers{keys: api.Service.Keys}, keyHandlers{keys: api.Service.RootKeys}
	rest.Handle(api, rest.NewRoute("GET /v1/keys/{id}/usage", "Count a key's verifies", domain.ReadKeys), keys.usage)
	rest.Handle(api, rest.NewRoute("GET /v1/root-keys/{id}/usage", "Count a root key's requests", domain.ReadRootKeys), rootKeys.usage)
}

type usageInput struct {
	idInput
	Interval string      `query:"interval" enum:"hour,day" doc:"day by default"`
	From     domain.Time `query:"from" doc:"30 buckets back by default"`
	To       domain.Time `query:"to" doc:"Exclusive; now by default"`
}

func (h keyHandlers) usage(call *rest.Call, in usageInput) (UsageResponse, error) {
	query := service.UsageQuery{Interval: in.Interval, From: in.From, To: in.To}
	report, err := h.keys.Usage(call.Ctx, call.Caller, in.ID, query)
	if err != nil {
		return UsageResponse{}, err
	}

	response := usageResponseOf(report)
	if report.NextFrom != 0 {
		response.HasMore = true
		response.NextPageURL = new(call.AbsolutePageURL(map[string]string{"from": report.NextFrom.String()}))
	}
	return response, nil
}
