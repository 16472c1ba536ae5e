# With the files beside it, this uses every setting. It is only previewed, so nothing that it names is opened.
version: 1
name: most
partitions: 3
memory: 64MB
kafka: {bootstrap.servers: "127.0.0.1:9092"}
database:
  url: postgres://user:password@127.0.0.1:5432/meters
  setup: setup.sql
  batch: {rows: 5000, size: 4MB, wait: 250ms}

sources:
  - {file: "*.jsonl", follow: true, format: json}
  - {file: "*.txt", format: csv, delimiter: tab, header: [meter, seq], encoding: windows-1251}
  - {file: "-"}
  - {http: "127.0.0.1:8080", token: secret, max_body: 1MB, tls: {cert: cert.pem, key: key.pem}}
  - {http: "127.0.0.1:8081", public: true, format: form}
  - {tcp: "127.0.0.1:5005", format: nmea, ack: THANKS, max_line: 1KB, max_connections: 100, idle_timeout: 2h}
  - poll: http://127.0.0.1:8082/reports?city={city}
    each: {city: [Oslo, Riga]}
    every: 15m
    items: data.reports
    next: links.next
    headers: {Accept: application/json}
    concurrency: 2
    timeout: 10s
    max_pages: 10
    max_reply: 1MB
  - topic: legacy

record:
  key: meter
  max_size: 64KB
  fields:
    meter: text
    seq: long
    boot: long
    level: {type: double, from: gauge.level, required: true, min: -10, max: 100, decimal_mark: either}
    price: {type: decimal, decimal_mark: comma}
    weight: {type: double, decimal_mark: point}
    open: boolean
    time: {type: timestamp, format: "dd/MM/yyyy HH:mm", zone: Europe/Amsterdam}
    seconds: {type: timestamp, unit: seconds}
    millis: {type: timestamp, unit: millis}
    micros: {type: timestamp, unit: micros}
    nanos: {type: timestamp, unit: nanos}
    day: date
    uid: uuid
    extra: json

order:
  by: seq
  start: 0
  wait: 5s
  late: mark
  wrap: 65536
  epoch: boot
  max_jump: 500
  max_gaps: 10
  max_held: 1MB
  idle: 7d

enrich:
  route:
    table: routes.csv
    format: csv
    key: meter
    match: id
    missing: keep
    fields:
      length: {type: double, from: km, required: true, min: 0, max: 1000, decimal_mark: comma}
      opened: {type: date, format: dd.MM.yyyy, zone: UTC}
      checked: {type: timestamp, unit: seconds}
  depot:
    sql: select meter, depot from depots where meter = any(:keys)
    url: jdbc:postgresql://127.0.0.1:5432/depots
    key: meter
    missing: reject
    fields: {depot: text}
  owner:
    http: http://127.0.0.1:8083/owners
    headers: {Accept: application/json}
    body: '{"ids": {keys}}'
    items: data
    max_reply: 2MB
    key: [meter, boot]
    fields: {owner: text}
    concurrency: 4
    batch: 50
    timeout: 2s
    retries: 1
    rate: 200/s
    cache: 1h
    cache_size: 1MB
  weather:
    plugin: com.example.Weather
    jar: weather.jar
    settings: {region: eu}
    key: depot
    fields: {celsius: double}

filter: level != 0.0

derive:
  rise: {type: double, value: "prev == null ? 0.0 : level - prev.level"}

sinks:
  - {table: public.latest, columns: [meter, seq, rise], upsert: [meter]}
  - topic: enriched
