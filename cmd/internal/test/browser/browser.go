// Package browser starts a headless Chromium, for the viewer's tests and its screenshot.
package browser

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"time"

	"github.com/chromedp/chromedp"
)

// ErrMissing says how to get a browser.
var ErrMissing = errors.New("there is no Chromium on the PATH; install it, or set CHROMIUM to its path")

// Start returns the context of a tab, and a function that closes the browser. As root,
// chromedp turns off the sandbox, with which Chromium would not start.
func Start(ctx context.Context, width, height int64) (context.Context, func(), error) {
	for _, name := range []string{os.Getenv("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
			chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
			chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-proxy-server", true))
		ctx, closeBrowser := chromedp.NewExecAllocator(ctx, options...)
		ctx, closeTab := chromedp.NewContext(ctx)
		closeAll := func() { closeTab(); closeBrowser() }
		if err := chromedp.Do(ctx, chromedp.EmulateViewport(width, height)); err != nil {
			closeAll()
			return nil, nil, err
		}
		return ctx, closeAll, nil
	}
	return nil, nil, ErrMissing
}

// Await waits until an expression is true in the page.
func Await(ctx context.Context, condition string) error {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	for {
		if holds, err := chromedp.Run(ctx, chromedp.Evaluate[bool]("!!("+condition+")")); holds || err != nil {
			return err
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// Settled is the condition that the viewer's page has nothing left to do.
const Settled = `document.body.ariaBusy === 'false' && document.getElementById('picture').complete`
