name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: bash .ci/run

  # What a new user does, with nothing but the SDK. Tests that need Linux or another program skip here.
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: dotnet build
      - name: The README's main command
        run: grep -m 1 '^dotnet run' README.md | bash
      - run: dotnet test --no-build
      - name: The checkout is still clean
        run: test -z "$(git status --porcelain)"

  device:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      NANOCLR: nanoclr
      UseMetadataProcessorPackage: "true"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: dotnet tool install --global nanoclr --allow-roll-forward
      - name: Device tests on nanoCLR
        run: |
          dotnet test --filter Tests.Device. --logger trx --results-directory artifacts/results
          python .ci/count-tests.py artifacts/results/*.trx
      - name: The command lines of flash, through nanoff
        run: |
          dotnet tool install --global nanoff --version 2.5.162 --allow-roll-forward
          dotnet run --project tests/Benchmarks -- nanoff nanoff
      - name: A user's image, from the packages
        if: runner.os == 'Linux'
        run: bash .ci/try-packages "$(mktemp -d)"
      - name: Firmware image
        run: dotnet publish firmware -c Release -o artifacts/firmware
      - uses: actions/upload-artifact@v4
        with:
          name: firmware-${{ runner.os }}
          path: artifacts/firmware
