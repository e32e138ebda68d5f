package rest

import (
	"reflect"

	"github.com/keyledger/keyledger/domain"
)

// SchemaName is the name of a response type in the OpenAPI document. Generated
// clients depend on these names, so they are written out and never derived from Go names.
type SchemaName struct {
	goType reflect.Type
	name   string
}

// NameSchema gives the type T its name in the OpenAPI document.
func NameSchema[T any](name string) SchemaName {
	return SchemaName{goType: reflect.TypeFor[T](), name: name}
}

// AddSchemaNames registers names. [Router.OpenAPI] fails if a named struct type in a response has none.
func (rt *Router) AddSchemaNames(names ...SchemaName) {
	rt.schemaNames = append(rt.schemaNames, names...)
}

// domainSchemaNames names the events, and the domain types that responses contain.
var domainSchemaNames = []SchemaName{
	NameSchema[domain.BalanceChange]("domain.BalanceChange"),
	NameSchema[domain.BalanceSnapshot]("domain.CarriedBalance"),
	NameSchema[domain.UsageSnapshot]("domain.CarriedUsage"),
	NameSchema[domain.CascadeFinished]("domain.CascadeFinished"),
	NameSchema[domain.CascadeStarted]("domain.CascadeStarted"),
	NameSchema[domain.Charge]("domain.Charge"),
	NameSchema[domain.Credits]("domain.Credits"),
	NameSchema[domain.CreditsExhausted]("domain.CreditsExhausted"),
	NameSchema[domain.CreditsLow]("domain.CreditsLow"),
	NameSchema[domain.CreditsSpent]("domain.CreditsSpent"),
	NameSchema[domain.Deleted]("domain.Deleted"),
	NameSchema[domain.Disabled]("domain.Disabled"),
	NameSchema[domain.Enabled]("domain.Enabled"),
	NameSchema[domain.Erased]("domain.Erased"),
	NameSchema[domain.Grant]("domain.Grant"),
	NameSchema[domain.KeyCreated]("domain.KeyCreated"),
	NameSchema[domain.KeyExpired]("domain.KeyExpired"),
	NameSchema[domain.KeyExpiring]("domain.KeyExpiring"),
	NameSchema[domain.KeyOverlapEnded]("domain.KeyOverlapEnded"),
	NameSchema[domain.KeyReplaced]("domain.KeyReplaced"),
	NameSchema[domain.KeyResealed]("domain.KeyResealed"),
	NameSchema[domain.KeyRevealed]("domain.KeyRevealed"),
	NameSchema[domain.KeyRevoked]("domain.KeyRevoked"),
	NameSchema[domain.KeyRotated]("domain.KeyRotated"),
	NameSchema[domain.KeyUpdated]("domain.KeyUpdated"),
	NameSchema[domain.KeyUsed]("domain.KeyUsed"),
	NameSchema[domain.KeysUsed]("domain.KeysUsed"),
	NameSchema[domain.KeyspaceCreated]("domain.KeyspaceCreated"),
	NameSchema[domain.KeyspaceUpdated]("domain.KeyspaceUpdated"),
	NameSchema[domain.LogFormatRaised]("domain.LogFormatRaised"),
	NameSchema[domain.LogRewound]("domain.LogRewound"),
	NameSchema[domain.MonthlyTotal]("domain.MonthlyTotal"),
	NameSchema[domain.OrganizationCreated]("domain.OrganizationCreated"),
	NameSchema[domain.OwnerBalanceSnapshot]("domain.OwnerBalanceSnapshot"),
	NameSchema[domain.OwnerCreated]("domain.OwnerCreated"),
	NameSchema[domain.OwnerCreditsChanged]("domain.OwnerCreditsChanged"),
	NameSchema[domain.OwnerCreditsSpent]("domain.OwnerCreditsSpent"),
	NameSchema[domain.OwnerUpdated]("domain.OwnerUpdated"),
	NameSchema[domain.PermissionCreated]("domain.PermissionCreated"),
	NameSchema[domain.PermissionUpdated]("domain.PermissionUpdated"),
	NameSchema[domain.PlanCreated]("domain.PlanCreated"),
	NameSchema[domain.PlanCredits]("domain.PlanCredits"),
	NameSchema[domain.PlanUpdated]("domain.PlanUpdated"),
	NameSchema[domain.PreviousSecretUse]("domain.PreviousSecretUse"),
	NameSchema[domain.QuotaLimit]("domain.QuotaLimit"),
	NameSchema[domain.QuotasSet]("domain.QuotasSet"),
	NameSchema[domain.RateLimit]("domain.RateLimit"),
	NameSchema[domain.Refill]("domain.Refill"),
	NameSchema[domain.RoleCreated]("domain.RoleCreated"),
	NameSchema[domain.RoleUpdated]("domain.RoleUpdated"),
	NameSchema[domain.RootKeysUsed]("domain.RootKeysUsed"),
	NameSchema[domain.Settlement]("domain.Settlement"),
	NameSchema[domain.UsageCharged]("domain.UsageCharged"),
	NameSchema[domain.UsagePruned]("domain.UsagePruned"),
	NameSchema[domain.UsageRecord]("domain.UsageRecord"),
	NameSchema[domain.UsageSettled]("domain.UsageSettled"),
	NameSchema[domain.WebhookCreated]("domain.WebhookCreated"),
	NameSchema[domain.WebhookReplayed]("domain.WebhookReplayed"),
	NameSchema[domain.WebhookResealed]("domain.WebhookResealed"),
	NameSchema[domain.WebhookRotated]("domain.WebhookRotated"),
	NameSchema[domain.WebhookUpdated]("domain.WebhookUpdated"),
}
