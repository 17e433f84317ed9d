name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          # cargo xtask compat reads the released commits.
          fetch-depth: 0
      - run: bash .ci/run
        env:
          # PyTorch's default build brings gigabytes of GPU libraries, for which a runner has little room.
          PIP_EXTRA_INDEX_URL: https://download.pytorch.org/whl/cpu
