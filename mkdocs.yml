site_name: batten
site_description: A good smooth curve through ordered points, and exact travel along it.
site_dir: build/site
strict: true
use_directory_urls: false
hooks: [docs/hooks.py]
watch: [README.md, examples, src]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # Nothing is fetched from the network.
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]

extra_css: [docs/site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_section_style: list
            docstring_options: { warn_missing_types: false, warn_unknown_params: false }
            extensions: [docs/hooks.py:FencedExamples]
            filters: ["!^_", "^__call__$"]
            line_length: 80
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false

not_in_nav: |
  examples/
  src/

nav:
  - Home: README.md
  - Start:
      - docs/gallery.md
      - docs/which-curve.md
      - docs/whole-lines.md
      - docs/playground.md
      - docs/coming-from.md
  - Along a curve:
      - docs/arc-length.md
      - docs/columns.md
      - docs/travel.md
      - docs/motion.md
      - docs/batch.md
  - Shapes:
      - docs/curves.md
      - docs/smoothing.md
      - docs/parameterization.md
      - docs/measures.md
      - docs/editing.md
      - docs/cutting.md
      - docs/surfaces.md
  - Files:
      - docs/formats.md
      - docs/tables.md
      - docs/maps.md
      - docs/drawings.md
      - docs/lines.md
      - docs/saved-files.md
  - Reference:
      - docs/command-line.md
      - docs/library.md
      - docs/docstrings.md
      - docs/performance.md
      - docs/contributing.md
