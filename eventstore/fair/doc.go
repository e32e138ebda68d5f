// Package fair shares a node's resources between organizations, so that a busy
// organization cannot shut the others out. It has two rules.
//
// Time is shared by taking turns. A [Queue] and a [Semaphore] both record how long each
// organization's work took, and serve the waiting organization that has had the least time.
// An organization does not save up time while it is idle. Work that has started is never
// interrupted. Instead, after a long task, a Queue makes the organization's next heavy task wait.
// [CPUSlots] is a Semaphore with one slot for each CPU.
//
// Space is shared by leaving room. A [Budget] lets an organization add to what it holds only if
// at least as much stays free for the others, so many small reservations get half of a budget.
// There are three exceptions. An organization that holds nothing may take all that is free.
// [Budget.TryReserveWithGuarantee] and [Budget.Reserve] can both exceed the capacity.
//
// This package is not an interface: it may change in any release.
package fair
