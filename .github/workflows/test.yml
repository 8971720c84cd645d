name: Test
on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        command: [bash .ci/run, npm run test:versions]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 20
          cache: npm
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      # An official release has the real language hosts, so only the second CLI is built and uses the stand-in.
      - uses: pulumi/actions@v7
        with:
          pulumi-version: 3.248.0
      - run: bash .ci/install-system-packages
      - run: ${{ matrix.command }}
