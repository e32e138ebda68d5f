package domain

import "slices"

// EventTypes returns the event types that the webhook's filter matches, with
// patterns such as key.* expanded. It returns nil if the webhook has no filter.
// Every filter matches log.rewound, which tells the receiver that some delivered events have been lost.
func (w Webhook) EventTypes() []string {
	if len(w.Types) == 0 {
		return nil
	}
	var types []string
	for _, pattern := range w.Types {
		types = append(types, lifecycleTypesMatching(pattern)...)
	}
	return Distinct(append(types, LogRewoundType))
}

// cleanTypeFilter returns a filter without its duplicates. It refuses an entry that matches no lifecycle event.
func cleanTypeFilter(patterns []string) ([]string, error) {
	var cleaned []string
	for _, pattern := range patterns {
		if slices.Contains(cleaned, pattern) {
			continue
		}
		if len(lifecycleTypesMatching(pattern)) == 0 {
			return nil, Invalid("types", "must be types of the lifecycle log, such as key.revoked or key.*, got %q", pattern)
		}
		cleaned = append(cleaned, pattern)
	}
	return cleaned, nil
}

// lifecycleTypesMatching expands one entry of a filter, which is an event type or <kind>.*.
func lifecycleTypesMatching(pattern string) []string {
	var matching []string
	for _, eventType := range LifecycleTypes() {
		wholeKind := string(KindOf(eventType)) + ".*"
		if pattern == eventType || pattern == wholeKind {
			matching = append(matching, eventType)
		}
	}
	return matching
}

// formatOfTypeFilter returns the oldest log format in which every entry of a filter matches an event type.
// A node of format 1 takes a filter that matches none of its types for no filter, and delivers every event.
func formatOfTypeFilter(patterns []string) int {
	format := 1
	for _, pattern := range patterns {
		oldest := LogFormat
		for _, eventType := range lifecycleTypesMatching(pattern) {
			oldest = min(oldest, formatOfType(eventType))
		}
		format = max(format, oldest)
	}
	return format
}
