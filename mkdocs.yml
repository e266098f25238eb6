# The manual as a site: `zensical build --strict` writes it to site/.
site_name: gpss
site_description: An open interpreter for GPSS
use_directory_urls: false # so that the built site can be read from a folder, with no server

theme:
  name: material
  font: false # nothing is loaded from other hosts
  features: [navigation.sections, content.code.copy]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }

nav:
  - index.md
  - Tutorial:
      - Installing: install.md
      - A first model: tutorial.md
      - The studio: studio.md
      - A whole study: guide-pumps.md
  - How-to:
      - Recipes: recipes.md
      - Coming from GPSS World: from-world.md
      - Marking a class: marking.md
      - Finding slips: mistakes.md
      - Stepping and tracing: shell.md
      - Experiments: experiments.md
      - Fitting data: fit.md
      - Recorded arrivals: recorded-arrivals.md
      - Pictures: pictures.md
      - Notebooks: notebooks.md
  - Reference:
      - The language:
          - Statements: language/statements.md
          - Blocks: language/blocks.md
          - Commands: language/commands.md
          - SNAs: language/snas.md
          - Procedures: language/procedures.md
          - PLUS: language/plus.md
          - The standard report: language/report.md
          - GPSS/H and classic GPSS: dialects.md
      - gpss run: running.md
      - gpss check: checking.md
      - gpss batch: batch.md
      - gpss random: random.md
      - JSON, CSV and pages: output.md
      - Python: api.md
      - Files: files.md
      - Limits: limits.md
  - Design:
      - Compatibility: compatibility.md
      - Our readings: language/readings.md
      - How intervals are made: intervals.md
      - Performance: performance.md
      - Architecture: architecture.md
      - The engine: engine.md
      - Testing: testing.md
      - Contributing: contributing.md
