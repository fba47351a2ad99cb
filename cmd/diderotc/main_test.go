package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/godiderot/diderot/cmd/internal/test/scripts"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"diderotc": main}) }

func TestScripts(t *testing.T) { scripts.Run(t) }
