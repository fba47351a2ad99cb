// Command diderot compiles Diderot programs to Go packages and to executables.
// Run `diderot help` for its commands.
package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/godiderot/diderot/cmd/internal/compile"
	"github.com/godiderot/diderot/cmd/internal/flags"
	"github.com/godiderot/diderot/cmd/internal/report"
	"github.com/godiderot/diderot/frontend/source"
	programs "github.com/godiderot/diderot/rt/engine/command"
	"github.com/godiderot/diderot/std"
)

// A command is one of the things that diderot does.
type command struct {
	name, operands, doc string
	// define returns the command's own flags, and what to do with the words that are left.
	// It is nil for merge, which the runtime has, since it shares flags with compiled programs.
	define func(options *compile.Options) ([]flags.Flag, func(rest []string) error)
}

var commands = []command{
	{"run", "FILE [inputs] [-o OUT]", "build a program and run it; -h after FILE lists its inputs", runCommand},
	{"view", "FILE [inputs]", "explore a scan or a program in a browser, with a control for each input", viewCommand},
	{"new", "PROGRAM [FILE]", "copy a program that comes with diderot, as a start for your own", newCommand},
	{"build", "FILE", "build an executable", buildCommand},
	{"gen", "FILE...", "write a Go package's files beside the source, for go generate", genCommand},
	{"check", "FILE...", "report errors", checkCommand},
	{"fmt", "[PATH...]", "format source files, those under a folder, or standard input", fmtCommand},
	{"explain", "FILE", "say what runs in vector lanes, or print an IR", explainCommand},
	{"info", "IMAGE...", "print an image's type, size, orientation and range of values", infoCommand},
	{"merge", "-o OUT PARTS...", "join the parts that runs with --shard I/N have written", nil},
	{"lsp", "", "serve an editor, by the Language Server Protocol", lspCommand},
}

func main() { os.Exit(report.Exit("diderot", dispatch(os.Args[1:]), os.Stderr)) }

func isHelp(word string) bool { return word == "-h" || word == "-help" || word == "--help" }

func dispatch(words []string) error {
	switch {
	case len(words) == 0:
		return report.Text(strings.TrimSpace(usage()))
	case words[0] == "help" && len(words) > 1:
		return dispatch([]string{words[1], "--help"})
	case words[0] == "help" || isHelp(words[0]):
		return say(usage())
	case words[0] == "version" || words[0] == "--version":
		return say("diderot " + compile.Version() + "\n")
	}
	at := slices.IndexFunc(commands, func(c command) bool { return c.name == words[0] })
	if at < 0 && (strings.HasSuffix(words[0], ".diderot") || std.Names(words[0])) {
		return fmt.Errorf("say what to do with the file, as in `diderot run %s`", words[0])
	}
	if at < 0 {
		var names []string
		for _, c := range commands {
			names = append(names, c.name)
		}
		return fmt.Errorf("unknown command %q%s", words[0], cmp.Or(source.Suggestion(words[0], names), "; see `diderot help`"))
	}
	c, options := commands[at], &compile.Options{}
	if c.define == nil {
		programs.Merge("diderot "+c.name, words[1:])
	}
	all, do := c.define(options)
	if strings.HasPrefix(c.operands, "FILE") { // it compiles
		all = append(all, flags.Compiler(options)...)
	}
	rest, err := flags.Parse(all, words[1:])
	if err != nil {
		return err
	}
	if at := slices.IndexFunc(rest, isHelp); at == 0 || at > 0 && c.name != "run" {
		if len(all) == 0 {
			return say(fmt.Sprintf("Usage: diderot %s %s\n\nTo %s.\n", c.name, c.operands, c.doc))
		}
		return say(fmt.Sprintf("Usage: diderot %s [flags] %s\n\nTo %s.\n\nFlags:\n%s", c.name, c.operands, c.doc, flags.Usage(all)))
	}
	return do(rest)
}

func usage() string {
	text := "Diderot compiles tensor calculus on images to fast Go.\n\nUsage:\n"
	for _, c := range commands {
		text += fmt.Sprintf("  diderot %-27s %s\n", c.name+" "+c.operands, c.doc)
	}
	text += "\nThese programs come with it, and need only -scan: " + strings.Join(std.Programs(), ", ") + ".\n" +
		"  diderot run std/render -scan head.nii.gz -o head.png\n"
	return text + "\n`diderot help COMMAND` lists a command's flags, and `diderot version` gives the version.\n"
}

// sayForNow shows a note if standard error is a terminal, and returns what erases it.
func sayForNow(note string) (erase func()) {
	if !term.IsTerminal(int(os.Stderr.Fd())) || os.Getenv("TERM") == "dumb" {
		return func() {}
	}
	fmt.Fprint(os.Stderr, note)
	return func() { fmt.Fprintf(os.Stderr, "\r%*s\r", len(note), "") }
}

func say(text string) error {
	_, err := os.Stdout.WriteString(text)
	return err
}
