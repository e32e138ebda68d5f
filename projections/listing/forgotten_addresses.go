package listing

import (
	"github.com/keyledger/keyledger/domain"
	"github.com/keyledger/keyledger/eventstore"
	"github.com/keyledger/keyledger/projections/addresses"
)

// forgetAddresses notes a key or an owner whose recent addresses must go.
// They are deleted only at the commit, because a rollback could not bring them back.
func (s *Session) forgetAddresses(id domain.ID) {
	count := len(s.forgottenAddresses)
	s.forgottenAddresses = append(s.forgottenAddresses, id)
	s.onRollback(func() { s.forgottenAddresses = s.forgottenAddresses[:count] })
}

// deleteForgottenAddresses makes the append delete the noted addresses when it commits.
func (s *Session) deleteForgottenAddresses(tx *eventstore.Tx) {
	addresses.DeleteAtCommit(tx, s.forgottenAddresses)
	s.forgottenAddresses = nil
}
