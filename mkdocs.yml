site_name: cyclekit
site_description: Optimal cycles, minimum cycle bases and acyclic subgraphs, with proofs
strict: true
use_directory_urls: false  # so that the built pages also work from the disk

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_style: numpy
            docstring_options: { warn_missing_types: false }
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            show_signature_annotations: true
            merge_init_into_class: true
            inherited_members: true
            filters: ["!^_"]

nav:
  - Start:
      - Overview: index.md
      - install.md
      - tutorial.md
  - Guides:
      - optimal-cycles.md
      - critical.md
      - mean-methods.md
      - implicit.md
      - best-cycles.md
      - basis.md
      - rings.md
      - acyclic.md
      - vertex-sets.md
      - proofs.md
      - plots.md
      - many-graphs.md
  - Recipes:
      - recipes/timetable.md
      - recipes/dataflow.md
      - recipes/arbitrage.md
      - recipes/quadratic-map.md
      - recipes/power-grid.md
      - recipes/molecule-rings.md
      - recipes/ring-statistics.md
      - recipes/import-cycles.md
      - recipes/ranking.md
  - Reference:
      - reference.md
      - cli.md
      - formats.md
      - interop.md
      - json.md
      - limits.md
      - cpp.md
      - glossary.md
  - Benchmarks:
      - Method and growth: benchmarks.md
      - Means and ratios: benchmarks/mean.md
      - Stream methods: benchmarks/stream.md
      - The best few cycles: benchmarks/cycles.md
      - Cycle bases: benchmarks/basis.md
      - Relevant cycles: benchmarks/rings.md
      - Feedback arc sets: benchmarks/feedback.md
      - Feedback vertex sets: benchmarks/vertex-sets.md
      - Proofs: benchmarks/proofs.md
      - Building graphs: benchmarks/graphs.md
      - Reading files: benchmarks/reading.md
  - architecture.md
