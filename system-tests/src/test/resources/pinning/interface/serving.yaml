partitions: 1

sources:
  - {http: "127.0.0.1:${INGEST_PORT}", token: secret, max_body: 8KB}
  - {http: "127.0.0.1:${FORM_PORT}", token: secret, format: form}
  - {tcp: "127.0.0.1:${TCP_PORT}", ack: true}

record:
  key: meter
  max_size: 2KB
  fields: {meter: text, seq: long, site: text, note: text, level: {type: double, max: 100}}

order: {by: seq, start: 1, wait: 100ms, late: reject, max_gaps: 1}

enrich:
  site:
    sql: >-
      select site, case when site = 'refused' then cast(site as int) else 1 end as region
      from unnest(:keys) site where site <> 'unknown'
    key: site
    fields: {region: long}
    missing: reject
    cache: 1h

filter: "note != 'fail' || 1 / (seq - seq) == 0"

sinks:
  - table: readings
  - {table: audited, columns: [note]}
  - topic: ${TOPIC}
