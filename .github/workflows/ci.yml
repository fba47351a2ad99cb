name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
          cache-dependency-path: "**/go.sum"
      # Ubuntu has Chromium only as a snap. The browser tests use the runner's Google Chrome.
      - name: Install the programs that the tests use
        run: |
          sudo apt-get update -qq
          for package in teem-apps neovim python3-nibabel fonts-dejavu-core; do
            sudo apt-get install -qq --no-install-recommends "$package" ||
              echo "::warning::cannot install $package, so its tests will not run"
          done
      - run: .ci/run
        env:
          CHROMIUM: google-chrome
