package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/api/client"
	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

func keyHistoryCommand() *cobra.Command {
	var r remote
	return r.command(&cobra.Command{
		Use:     "history {ID | SECRET | -}",
		Short:   "Show what was done to a key, when and by whom",
		Example: "  keyledger keys history 2m4jLFHhkN1i4VrVHpjJqCOKlPw",
		Args:    wantArgs(1, 1), ValidArgsFunction: r.completeKeys,
	}, func(cmd *cobra.Command, args []string) error {
		table := r.Table(terminal.Column{Title: "POSITION"}, terminal.Column{Title: "WHEN"}, terminal.Column{Title: "TYPE"},
			terminal.Column{Title: "BY", Shrinks: true}, terminal.Column{Title: "DETAILS", Shrinks: true})
		_, err := onKey(cmd.Context(), &r, args[0], func(id string) (none struct{}, _ error) {
			for e, err := range r.Events.List(cmd.Context(), client.EventFilter{KeyID: id}) {
				if err == nil {
					err = table.Add(sent(e), fmt.Sprint(e.Position), r.Time(e.Time), e.Type, actorName(e.Actor), details(e))
				}
				if err != nil {
					return none, err
				}
			}
			return none, nil
		})
		return errors.Join(err, table.Flush())
	})
}
