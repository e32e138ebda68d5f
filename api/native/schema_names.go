package native

import (
	"github.com/keyledger/keyledger/api/internal/rest"
	"github.com/keyledger/keyledger/api/node/service"
)

// schemaNames are the names of this API's response types in the OpenAPI document.
// Generated clients depend on them, so they stay the same when a Go type is renamed.
var schemaNames = []rest.SchemaName{
	rest.NameSchema[Address]("native.Address"),
	rest.NameSchema[AffectedKeys]("native.AffectedKeys"),
	rest.NameSchema[Author]("native.Author"),
	rest.NameSchema[UsageBucket]("native.Bucket"),
	rest.NameSchema[CacheBlocks]("native.CacheBlocks"),
	rest.NameSchema[service.RateLimitBlock]("native.CacheBlock"),
	rest.NameSchema[service.BlockLimit]("native.CacheBlockLimit"),
	rest.NameSchema[service.CacheTerms]("native.CacheTerms"),
	rest.NameSchema[CacheUpdate]("native.CacheUpdate"),
	rest.NameSchema[DeleteResponse]("native.Deleted"),
	rest.NameSchema[DeliveryState]("native.Delivery"),
	rest.NameSchema[EraseResponse]("native.Erased"),
	rest.NameSchema[ErrorResponse]("native.Error"),
	rest.NameSchema[Event]("native.Event"),
	rest.NameSchema[ImportResponse]("native.Import"),
	rest.NameSchema[ImportRowResult]("native.ImportedRow"),
	rest.NameSchema[IssuedKey]("native.IssuedKey"),
	rest.NameSchema[IssuedWebhook]("native.IssuedWebhook"),
	rest.NameSchema[Key]("native.Key"),
	rest.NameSchema[Keyspace]("native.Keyspace"),
	rest.NameSchema[LookupManyResponse]("native.Matches"),
	rest.NameSchema[Owner]("native.Owner"),
	rest.NameSchema[Permission]("native.Permission"),
	rest.NameSchema[Plan]("native.Plan"),
	rest.NameSchema[PortalKey]("native.PortalKey"),
	rest.NameSchema[IssuedPortalKey]("native.IssuedPortalKey"),
	rest.NameSchema[PortalSession]("native.PortalSession"),
	rest.NameSchema[EndedPortalSessions]("native.EndedPortalSessions"),
	rest.NameSchema[PortalUsage]("native.PortalUsage"),
	rest.NameSchema[BulkRevokeResponse]("native.Revoked"),
	rest.NameSchema[Role]("native.Role"),
	rest.NameSchema[ImportRowError]("native.RowError"),
	rest.NameSchema[SecretMatch]("native.SecretMatch"),
	rest.NameSchema[SettleResponse]("native.Settlement"),
	rest.NameSchema[UsageResponse]("native.Usage"),
	rest.NameSchema[UsageRow]("native.UsageRow"),
	rest.NameSchema[VerifyResponse]("native.Verdict"),
	rest.NameSchema[Webhook]("native.Webhook"),
}
