package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"strings"
)

// A script is the Python process that runs the rivals; rivals.py says what it answers.
// It lasts for all rounds of a job, so a rival's best time is that of a warm one.
type script struct {
	cmd      *exec.Cmd
	requests io.Writer
	answers  *bufio.Scanner
	stderr   strings.Builder
}

func startScript(ctx context.Context, python string, args ...string) (s *script, err error) {
	s = &script{cmd: exec.CommandContext(ctx, python, append([]string{"-B"}, args...)...)} // -B leaves no bytecode in the repository
	s.cmd.Stderr = &s.stderr
	if s.requests, err = s.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	answers, err := s.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	s.answers = bufio.NewScanner(answers)
	return s, s.cmd.Start()
}

// ask returns a number for each rival, of which there is at least one.
func (s *script) ask(request string) (numbers map[string]float64, err error) {
	_, _ = fmt.Fprintln(s.requests, request) // if the script has ended, the missing answer shows it
	if s.answers.Scan() && json.Unmarshal(s.answers.Bytes(), &numbers) == nil && len(numbers) > 0 {
		return numbers, nil
	}
	if s.answers.Text() != "" {
		return nil, fmt.Errorf("%s: the answer to %q is %q, and not a number for each rival", s.cmd, request, s.answers.Text())
	}
	s.stop() // only then is stderr whole
	return nil, fmt.Errorf("%s: no answer to %q\n%.4000s", s.cmd, request, &s.stderr)
}

// stop ends the script if it still runs. It has nothing to save, so errors do not matter.
func (s *script) stop() {
	_ = s.cmd.Process.Kill()
	_ = s.cmd.Wait()
}
