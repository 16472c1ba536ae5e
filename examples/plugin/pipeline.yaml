# A lookup of your own. Build its jar first: examples/plugin/build
version: 1
name: places

sources:
  - file: places.csv

record:
  fields: {place: text, latitude: double, longitude: double}

enrich:
  grid:
    plugin: Grid
    jar: target/grid.jar
    settings: {degrees: 0.5}
    key: [latitude, longitude]
    fields: {square: text}
    batch: 100
    concurrency: 4

sinks:
  - table: places
