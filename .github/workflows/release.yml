# A tag such as v1.2.0 builds every distribution and publishes it. A run by hand only builds.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: release-${{ github.ref }}

jobs:
  pure:
    name: The sdist and the pure wheel
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install build twine
      - run: python -m build
        env:
          GPSS_COMPILE: "0"
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: test -f "dist/gpss-${GITHUB_REF_NAME#v}.tar.gz"
      - run: twine check --strict dist/*
      - run: python -m pip install dist/*.whl
      - run: python .ci/try_commands.py --engine "not compiled"
      - uses: actions/upload-artifact@v6
        with:
          name: dist-pure
          path: dist/

  compiled:
    name: Compiled wheels on ${{ matrix.system }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    strategy:
      matrix:
        system: [ubuntu-latest, ubuntu-24.04-arm, windows-latest, macos-15-intel, macos-latest]
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install "cibuildwheel>=4,<5"
      - run: python -m cibuildwheel --output-dir dist
      - uses: actions/upload-artifact@v6
        with:
          name: dist-${{ matrix.system }}
          path: dist/

  publish:
    name: Publish
    if: github.ref_type == 'tag' && github.event_name == 'push'
    needs: [pure, compiled]
    runs-on: ubuntu-latest
    timeout-minutes: 15
    environment: pypi
    permissions:
      id-token: write # for trusted publishing, which needs no stored password
    steps:
      - uses: actions/download-artifact@v7
        with:
          pattern: dist-*
          merge-multiple: true
          path: dist
      - uses: pypa/gh-action-pypi-publish@release/v1
