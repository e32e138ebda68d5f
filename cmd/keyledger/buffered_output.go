package main

import (
	"bufio"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/keyledger/keyledger/cmd/keyledger/internal/terminal"
)

const outputBufferSize = 64 << 10

// bufferedOutput is the standard output of a command that may print millions of lines.
type bufferedOutput struct {
	buffer *bufio.Writer
	// terminal prints to buffer, unless standard output is a terminal. A table must detect the terminal in order to align its columns.
	terminal *terminal.Terminal
}

func newBufferedOutput(cmd *cobra.Command, term *terminal.Terminal) bufferedOutput {
	buffer := bufio.NewWriterSize(cmd.OutOrStdout(), outputBufferSize)
	if !term.StdoutIsTerminal() {
		cmd.SetOut(buffer)
		term = terminal.New(cmd, term.JSON)
	}
	return bufferedOutput{buffer: buffer, terminal: term}
}

func (o bufferedOutput) flush() error {
	if err := o.buffer.Flush(); err != nil {
		return fmt.Errorf("print the result: %w", err)
	}
	return nil
}
