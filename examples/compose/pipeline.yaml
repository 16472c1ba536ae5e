# The fleet example as docker-compose.yml deploys it: live traffic, and servers named by the environment.
version: 1
name: fleet

kafka:
  bootstrap.servers: ${KAFKA_BROKERS}
database:
  url: ${DATABASE_URL}
  setup: ../fleet/setup.sql

sources:
  - http: ${INGEST_ADDRESS}
    token: ${MILLRACE_TOKEN}

record:
  key: vehicle_id
  fields:
    vehicle_id: text
    seq: long
    time: timestamp
    route_id: text
    latitude: double
    longitude: double

order:
  by: seq
  start: 1
  time: time              # A simulator that is restarted counts from 1 again.

enrich:
  route:
    table: ../fleet/routes.csv
    key: route_id
    fields: {route_name: text}
  vehicle:
    sql: select vehicle_id, depot from find_vehicles(:keys)
    key: vehicle_id
    fields: {depot: text}

sinks:
  - table: positions
