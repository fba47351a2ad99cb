package main

import (
	"bufio"
	"context"
	"errors"
	"os/exec"
	"regexp"

	"github.com/chromedp/chromedp"

	"github.com/godiderot/diderot/cmd/internal/safefile"
	"github.com/godiderot/diderot/cmd/internal/test/browser"
)

// screenshot starts a viewer, and writes its page to a file once that has a picture.
func screenshot(ctx context.Context, viewer *exec.Cmd, path string) error {
	tab, closeBrowser, err := browser.Start(ctx, 1200, 830)
	if err != nil {
		return err
	}
	defer closeBrowser()
	said, err := viewer.StdoutPipe()
	if err = errors.Join(err, viewer.Start()); err != nil {
		return err
	}
	defer func() { _, _ = viewer.Process.Kill(), viewer.Wait() }() // it has no more to say
	line, _ := bufio.NewReader(said).ReadString('\n')              // with no line there is no page, which Navigate reports
	if err := chromedp.Do(tab, chromedp.Navigate(regexp.MustCompile(`http\S+`).FindString(line))); err != nil {
		return err
	}
	if err := browser.Await(tab, browser.Settled+` && !document.getElementById('picture').hidden`); err != nil {
		return err
	}
	picture, err := chromedp.Run(tab, chromedp.CaptureScreenshot())
	if err != nil {
		return err
	}
	return safefile.Write(path, picture, 0o666)
}
