package domain

import "slices"

// MaxBatchSize is the largest number of items in a list that a caller sends,
// unless the list has a limit of its own.
const MaxBatchSize = 1000

// MaxPageBytes is the largest size of a page of a list, as it is served. A page
// holds at least one item, so only a page with a single item can be larger.
const MaxPageBytes = 4 << 20

// CheckCount refuses a list of more than limit items.
func CheckCount(param string, count, limit int) error {
	if count > limit {
		return Invalid(param, "must have at most %d items, got %d", limit, count)
	}
	return nil
}

// Distinct returns the items in their order, without duplicates. It returns nil
// if there are no items.
func Distinct[T comparable](items []T) []T {
	if len(items) == 0 {
		return nil
	}

	distinct := make([]T, 0, len(items))
	seen := make(map[T]struct{}, len(items))
	for _, item := range items {
		if _, isRepeat := seen[item]; !isRepeat {
			seen[item] = struct{}{}
			distinct = append(distinct, item)
		}
	}
	return slices.Clip(distinct)
}
