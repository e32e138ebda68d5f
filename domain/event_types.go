package domain

import (
	"maps"
	"slices"
	"strings"
)

// eventConstructor returns a new event with nothing filled in.
type eventConstructor func() Event

// constructorsByKind lists every event that a log can hold. An event that is
// missing from this list cannot be decoded.
var constructorsByKind = map[Kind][]eventConstructor{
	// These events are in the lifecycle log.
	KindOrganization: {
		emptyEvent[OrganizationCreated],
		emptyEvent[QuotasSet],
	},
	KindKeyspace: {
		emptyEvent[KeyspaceCreated],
		emptyEvent[KeyspaceUpdated],
		emptyEvent[Deleted],
	},
	KindKey: {
		emptyEvent[KeyCreated],
		emptyEvent[KeyUpdated],
		emptyEvent[Disabled],
		emptyEvent[Enabled],
		emptyEvent[KeyRotated],
		emptyEvent[KeyOverlapEnded],
		emptyEvent[KeyReplaced],
		emptyEvent[KeyRevoked],
		emptyEvent[KeyRevealed],
		emptyEvent[KeyResealed],
		emptyEvent[KeyExpiring],
		emptyEvent[KeyExpired],
		emptyEvent[CreditsLow],
		emptyEvent[CreditsExhausted],
		emptyEvent[Erased],
	},
	KindRootKey: {
		emptyEvent[KeyCreated],
		emptyEvent[KeyUpdated],
		emptyEvent[Disabled],
		emptyEvent[Enabled],
		emptyEvent[KeyRotated],
		emptyEvent[KeyOverlapEnded],
		emptyEvent[KeyRevoked],
		emptyEvent[KeyExpiring],
		emptyEvent[KeyExpired],
	},
	KindWebhook: {
		emptyEvent[WebhookCreated],
		emptyEvent[WebhookUpdated],
		emptyEvent[Disabled],
		emptyEvent[Enabled],
		emptyEvent[WebhookRotated],
		emptyEvent[WebhookResealed],
		emptyEvent[WebhookReplayed],
		emptyEvent[Deleted],
	},
	KindOwner: {
		emptyEvent[OwnerCreated],
		emptyEvent[OwnerUpdated],
		emptyEvent[OwnerCreditsChanged],
		emptyEvent[CreditsLow],
		emptyEvent[CreditsExhausted],
		emptyEvent[Disabled],
		emptyEvent[Enabled],
		emptyEvent[Deleted],
		emptyEvent[Erased],
	},
	KindPlan: {
		emptyEvent[PlanCreated],
		emptyEvent[PlanUpdated],
		emptyEvent[Deleted],
	},
	KindRole: {
		emptyEvent[RoleCreated],
		emptyEvent[RoleUpdated],
		emptyEvent[Deleted],
	},
	KindPermission: {
		emptyEvent[PermissionCreated],
		emptyEvent[PermissionUpdated],
		emptyEvent[Deleted],
	},
	KindCascade: {
		emptyEvent[CascadeStarted],
		emptyEvent[CascadeFinished],
		emptyEvent[Erased],
	},
	KindLog: {
		emptyEvent[LogFormatRaised],
		emptyEvent[LogRewound],
	},

	// These events are in the usage log.
	KindCredits: {
		emptyEvent[CreditsSpent],
		emptyEvent[OwnerCreditsSpent],
	},
	KindKeysUsed: {
		emptyEvent[KeysUsed],
	},
	KindRootKeysUsed: {
		emptyEvent[RootKeysUsed],
	},
	KindUsage: {
		emptyEvent[UsageCharged],
		emptyEvent[UsageSettled],
		emptyEvent[UsagePruned],
	},
}

// constructorsByType holds the same constructors by event type, such as key.revoked.
var constructorsByType = indexByType(constructorsByKind)

func indexByType(byKind map[Kind][]eventConstructor) map[string]eventConstructor {
	byType := map[string]eventConstructor{}
	for kind, constructors := range byKind {
		for _, construct := range constructors {
			byType[eventTypeName(kind, construct())] = construct
		}
	}
	return byType
}

// eventPointer is a pointer to T that implements Event.
type eventPointer[T any] interface {
	*T
	Event
}

// emptyEvent is the eventConstructor for the event struct T.
func emptyEvent[T any, Pointer eventPointer[T]]() Event {
	return Pointer(new(T))
}

// eventTypeName joins a kind and an event's verb, as in key.revoked.
func eventTypeName(kind Kind, event Event) string {
	return string(kind) + "." + event.Verb()
}

// KindOf returns the first half of an event type, such as "key" in key.revoked.
func KindOf(eventType string) Kind {
	kind, _, _ := strings.Cut(eventType, ".")
	return Kind(kind)
}

// EventTypes lists every event type, in alphabetical order.
func EventTypes() []string { return slices.Sorted(maps.Keys(constructorsByType)) }

// LifecycleTypes lists the event types of the lifecycle log, in alphabetical order.
func LifecycleTypes() []string { return slices.DeleteFunc(EventTypes(), isUsageType) }

// isUsageType reports whether events of this type are in the usage log.
func isUsageType(eventType string) bool { return KindOf(eventType).IsInUsageLog() }

// IsInUsageLog reports whether the events of this kind are in the usage log.
func (k Kind) IsInUsageLog() bool {
	return k == KindCredits || k == KindKeysUsed || k == KindRootKeysUsed || k == KindUsage
}

// NewEvent returns an event of the given type, with nothing filled in. It panics
// if the type is not one of the [EventTypes].
func NewEvent(eventType string) Event {
	construct := constructorsByType[eventType]
	return construct()
}

// CheckEventType refuses a type that is not one of the [EventTypes].
func CheckEventType(param, eventType string) error {
	if _, known := constructorsByType[eventType]; !known {
		return Invalid(param, "must be an event type such as key.revoked, got %q", eventType)
	}
	return nil
}
