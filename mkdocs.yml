# `make site` builds the manual into build/site. It fetches nothing when it is read.
site_name: siltools
site_dir: build/site
use_directory_urls: false

theme:
  font: false
  features: [navigation.sections, navigation.footer, search.highlight]

plugins: [search, offline]

extra:
  generator: false
  polyfills: [assets/iframe-worker.js]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }

nav:
  - Contents: index.md
  - Guides:
      - tutorial.md
      - spreadsheets.md
      - review.md
      - questions.md
      - dashboard.md
      - documents.md
      - in-service.md
      - operating.md
      - audit.md
  - Methods:
      - determination.md
      - verification.md
      - shared-equipment.md
      - uncertainty.md
      - optimisation.md
      - machinery.md
      - validation.md
  - Reference:
      - input-reference.md
      - layouts.md
      - settings.md
      - findings.md
      - data-dictionary.md
      - audit-queries.md
      - performance.md
      - architecture.md
