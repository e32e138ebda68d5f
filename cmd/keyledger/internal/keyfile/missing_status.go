package keyfile

import "fmt"

// This file handles a row that does not say whether its key works, in a file whose other rows or whose header do.
// Some programs write false as an empty cell or leave it out, so such a row is not taken as active.

const (
	emptyEnabledAdvice = "write true or false, or pass --empty-enabled true or --empty-enabled false"
	emptyStatusAdvice  = "write the status, or pass --empty-status active, disabled, expired or revoked"
)

// resolveMissingStatus applies --empty-status and --empty-enabled. It fails if the row needs one of them.
func (b *keyBuilder) resolveMissingStatus() error {
	status, options := &b.status, b.options
	if status.hasExplicitStatus || status.revoked || status.disabled {
		return nil
	}

	if options.EmptyEnabled != nil && !*options.EmptyEnabled {
		status.disabled = true
	}
	if options.EmptyStatus != "" {
		if err := status.addStatus(options.EmptyStatus); err != nil {
			return err
		}
	}
	if status.disabled || (options.EmptyStatus != "" && options.EmptyStatus != "active") {
		return nil
	}

	if status.emptyEnabledTitle != "" && options.EmptyEnabled == nil {
		return fmt.Errorf("%s is empty, so the key may be enabled or disabled: %s", status.emptyEnabledTitle, emptyEnabledAdvice)
	}
	if status.emptyStatusTitle != "" && options.EmptyStatus == "" {
		return fmt.Errorf("%s has no value, so the key may be active or not: %s", status.emptyStatusTitle, emptyStatusAdvice)
	}
	if err := b.conventions.checkStatusMayBeLeftOut(options); err != nil {
		return err
	}
	if b.conventions.firstWithoutStatus.Line == 0 {
		b.conventions.firstWithoutStatus = b.record.position
	}
	return nil
}

// checkStatusMayBeLeftOut fails if other rows say that their keys work, because a row that does not say so may then mean the opposite.
func (c *conventions) checkStatusMayBeLeftOut(options *Options) error {
	switch {
	case c.enabledTitle != "" && options.EmptyEnabled == nil:
		return fmt.Errorf("%s is left out here but not in other rows, so the key may be enabled or disabled: %s",
			c.enabledTitle, emptyEnabledAdvice)
	case c.activeStatusTitle != "" && options.EmptyStatus == "":
		return fmt.Errorf("%s is left out here but not in other rows, so the key may be active or not: %s",
			c.activeStatusTitle, emptyStatusAdvice)
	default:
		return nil
	}
}
