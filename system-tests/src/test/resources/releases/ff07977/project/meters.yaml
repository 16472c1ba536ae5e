name: meters
partitions: 2
database: {setup: setup.sql}

sources:
  - file: files/*
  - {file: document.json, items: data.rows}
  - {file: headless.txt, delimiter: "|", header: [meter, seq, boot, site]}
  - {poll: "http://127.0.0.1:24817/pages/1.json", every: 1s, items: rows, next: next}
  - topic: legacy
  - http: ${INGEST:-127.0.0.1:0}

record:
  key: meter
  max_size: 2KB
  fields:
    meter: text
    seq: long
    boot: long
    site: text
    note: text
    level: {type: double, max: 100}
    price: decimal
    open: boolean
    time: timestamp
    day: date
    uid: uuid
    extra: json

order:
  by: seq
  start: 1
  epoch: boot
  # So that the stored state means the same in any year.
  wait: ${WAIT:-36500d}
  idle: 36500d

enrich:
  site:
    http: http://127.0.0.1:24817/sites/{site}
    key: site
    fields: {region: text}
    missing: reject
    timeout: 1h

filter: "note != 'skip' && (note != 'fail' || 1 / (seq - seq) == 0)"

derive:
  prev_seq: {type: long, value: "prev == null ? null : prev.seq"}
  prev_note: {type: text, value: "prev == null ? null : prev.note"}
  prev_level: {type: double, value: "prev == null ? null : prev.level"}
  prev_price: {type: decimal, value: "prev == null ? null : prev.price"}
  prev_open: {type: boolean, value: "prev == null ? null : prev.open"}
  prev_time: {type: timestamp, value: "prev == null ? null : prev.time"}
  prev_day: {type: date, value: "prev == null ? null : prev.day"}
  prev_uid: {type: uuid, value: "prev == null ? null : prev.uid"}
  prev_extra: {type: json, value: "prev == null ? null : prev.extra"}

sinks:
  - table: readings
  - {table: latest, upsert: [meter], columns: [meter, seq, boot]}
  - {table: audited, columns: [meter, seq, note]}
  - topic: meters.enriched
