site_name: wasteroute
site_dir: out/manual
use_directory_urls: false  # so that the pages open from a folder, without a server
theme:
  name: mkdocs
  highlightjs: false  # the theme would fetch it from the network
hooks: [docs/mkdocs_hooks.py]
exclude_docs: |
  *.py
  __pycache__/

# With --strict, each of these fails the build.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - index.md
      - tutorial.md
      - glossary.md
  - How-to:
      - forecast.md
      - changes.md
      - reports.md
      - pools.md
      - crews.md
      - calendar.md
      - compare.md
      - evaluate.md
      - kerbside.md
      - electric.md
      - compartments.md
      - operations.md
      - deployment.md
  - Reference:
      - commands.md
      - config.md
      - inputs.md
      - travel.md
      - model.md
      - outputs.md
      - history.md
      - tables.md
      - python.md
  - Background:
      - benchmarks.md
      - performance.md
      - search.md
      - large-plans.md
      - calendar-search.md
      - forecast-model.md
      - capso.md
      - study.md
      - architecture.md
      - dependencies.md
      - add-a-rule.md
