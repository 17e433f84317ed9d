# Builds the command line and the wheel for each system, and keeps them as the run's artifacts.
name: Release

on:
  push:
    tags: ["*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # What is built on Linux needs at least the C library of its runner, so that is an old one.
        system: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Build the command line, and try it with HiGHS
        run: cargo xtask run solve fixtures/examples/cuts.csv --capacity 96 --method scheme
      - name: Build the wheel
        run: cargo xtask wheel
      - name: Try the wheel
        run: |
          python -m pip install target/xtask/wheel/*.whl
          python -c "import windowpack; assert windowpack.pack([6, 4], 10, method='scheme').bin_count == 1"
      - name: Pack the binary, since an artifact would lose its permission to run
        run: |
          mkdir dist
          cp target/xtask/wheel/*.whl dist
          tar -czf "dist/windowpack-$RUNNER_OS-$RUNNER_ARCH.tar.gz" LICENSE -C target/release "$BINARY"
        env:
          BINARY: ${{ runner.os == 'Windows' && 'windowpack.exe' || 'windowpack' }}
      - uses: actions/upload-artifact@v4
        with:
          name: windowpack-${{ runner.os }}-${{ runner.arch }}
          path: dist
          if-no-files-found: error
