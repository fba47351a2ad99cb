package view

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strconv"
	"strings"
	"sync"
)

// A child is the process that runs the program. Package rt/internal/command/preview has the protocol.
type child struct {
	description json.RawMessage
	stop        func()
	again       func() (*child, error) // starts another like it
	exited      chan struct{}
	fault       error // why it has exited; valid once exited is closed

	sending  sync.Mutex
	requests io.Writer
	last     int      // the number of the last request
	waiting  sync.Map // by a request's number, a channel for its reply
}

// startChild starts the executable, and returns once that has read its command line and
// described its program.
func startChild(ctx context.Context, executable string, words []string) (*child, error) {
	life, stop := context.WithCancel(ctx)
	c := &child{stop: stop, exited: make(chan struct{}), again: func() (*child, error) { return startChild(ctx, executable, words) }}
	cmd := exec.CommandContext(life, executable, words...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	requests, inErr := cmd.StdinPipe()
	replies, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		stop()
		return nil, err
	}
	c.requests = requests
	described := c.expect("0")
	go func() {
		defer close(c.exited)
		defer stop()
		c.deliver(bufio.NewReader(replies))
		c.fault = fmt.Errorf("the program has stopped: %w", cmd.Wait())
		if said, _, _ := strings.Cut(strings.TrimSpace(stderr.String()), "\n\n"); said != "" {
			c.fault = errors.New(said)
		}
	}()
	select {
	case c.description = <-described:
		return c, nil
	case <-c.exited:
		return nil, startError{c.fault}
	}
}

// A startError is why a child has refused its command line, or the files on that.
type startError struct{ error }

func (c *child) expect(number string) <-chan []byte {
	replied := make(chan []byte, 1)
	c.waiting.Store(number, replied)
	return replied
}

func (c *child) deliver(replies *bufio.Reader) {
	for {
		line, err := replies.ReadBytes('\n')
		if err != nil {
			return
		}
		number, text, _ := bytes.Cut(bytes.TrimSpace(line), []byte(" "))
		if replied, ok := c.waiting.LoadAndDelete(string(number)); ok {
			replied.(chan []byte) <- text
		}
	}
}

func (c *child) hasExited() bool {
	select {
	case <-c.exited:
		return true
	default:
		return false
	}
}

// ask returns the reply for a request of one line. Ctx cancels its run.
func (c *child) ask(ctx context.Context, verb string, request []byte) ([]byte, error) {
	c.sending.Lock()
	c.last++
	number := c.last
	replied := c.expect(strconv.Itoa(number))
	_, _ = fmt.Fprintf(c.requests, "%d %s %s\n", number, verb, request) // it fails only if the child exits
	c.sending.Unlock()
	select {
	case reply := <-replied:
		return reply, nil
	case <-c.exited:
		return nil, c.fault
	case <-ctx.Done():
	}
	c.sending.Lock()
	defer c.sending.Unlock()
	_, _ = fmt.Fprintln(c.requests, number)
	return nil, ctx.Err()
}
