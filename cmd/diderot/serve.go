package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strconv"
	"syscall"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/flags"
	"github.com/godiderot/diderot/cmd/internal/lsp"
	"github.com/godiderot/diderot/cmd/internal/view"
)

func viewCommand(options *compile.Options) ([]flags.Flag, func([]string) error) {
	config := view.Config{Log: os.Stderr, Listening: func(url string) { fmt.Printf("Open %s in a browser. Ctrl-C stops the server.\n", url) }}
	own := []flags.Flag{{Names: "--port", Operand: "N", Doc: "the port on 127.0.0.1 (default: any that is free)", Set: func(text string) error {
		port, err := strconv.ParseUint(text, 10, 16)
		if config.Port = int(port); err != nil {
			return fmt.Errorf("%q is not a number from 0 to 65535", text)
		}
		return nil
	}}}
	return own, func(rest []string) error {
		if startsWithFile(rest) != nil {
			return errors.New("name a program or an image first, and then any inputs")
		}
		ctx, stop := signal.NotifyContext(context.Background(), stopSignals()...)
		defer stop()
		context.AfterFunc(ctx, stop) // a second signal need not wait for a build
		config.Path, config.Words, config.Options = rest[0], rest[1:], *options
		return view.Serve(ctx, config)
	}
}

// stopSignals are those on which the viewer cleans up and ends. Under nohup, it goes on after a hang-up.
func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

func lspCommand(*compile.Options) ([]flags.Flag, func([]string) error) {
	own := []flags.Flag{{Names: "--stdio", Doc: "changes nothing; some editors add it", On: new(bool)}}
	return own, func(rest []string) error {
		if len(rest) > 0 {
			return errors.New("lsp takes no files; an editor starts it, and sends them")
		}
		return lsp.Serve(context.Background(), struct {
			io.ReadCloser
			io.Writer
		}{os.Stdin, os.Stdout})
	}
}
