# `make docs` builds the manual into site/, which works offline. docs/tools/hooks.py adds the generated parts.
site_name: solargrid
site_description: Solar radiation maps, with error bars, from a few weather stations
strict: true
exclude_docs: /tools/
hooks: [docs/tools/hooks.py]
watch: [README.md, src]

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Gallery: gallery.md
  - Tasks:
      - your-data.md
      - maps.md
      - estimates.md
      - outputs.md
      - planning.md
      - typical-year.md
      - Notebooks: notebooks.md
  - Formats and limits:
      - downloads.md
      - tables.md
      - rasters.md
      - regions.md
      - files.md
      - limits.md
  - Methods and accuracy:
      - accuracy.md
      - methods.md
      - quality.md
      - models.md
      - years.md
      - electricity.md
      - hourly.md
      - papers.md
      - performance.md
  - Reference:
      - reference.md
      - commands.md
      - python.md
      - architecture.md
      - credits.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  favicon: assets/sun.svg
  icon: { logo: material/white-balance-sunny }
  palette: { primary: deep purple, accent: deep orange }
  features: [content.code.copy, navigation.footer, navigation.sections]

extra:
  generator: false
  # The offline plugin fetches a script from a CDN unless one with "iframe-worker" in its name is listed.
  polyfills: [assets/iframe-worker.js]
extra_css: [assets/manual.css]

markdown_extensions:
  - def_list
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: null
            extensions: [docs/tools/docstrings.py]
            heading_level: 3
            filters: ["!^_"]
            line_length: 80
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
