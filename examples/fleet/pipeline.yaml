# Position reports from 40 vehicles. They come out of order, and some are lost, repeated or broken.
version: 1
name: fleet

database:                 # No url, so the database is the embedded one. So is the broker.
  setup: setup.sql

sources:
  - file: positions.csv

record:
  key: vehicle_id
  fields:
    vehicle_id: text
    seq: long
    time: timestamp
    route_id: text
    latitude: {type: double, min: -90, max: 90, required: true}
    longitude: {type: double, min: -180, max: 180, required: true}

order:
  by: seq
  start: 1
  wait: 5s

enrich:
  route:
    table: routes.csv
    key: route_id
    fields: {route_name: text}
  vehicle:                # Takes 60 ms a call. One call for each record would take two minutes.
    sql: select vehicle_id, depot from find_vehicles(:keys)
    key: vehicle_id
    fields: {depot: text}

derive:
  meters:
    type: double
    value: "prev == null ? 0.0 : distance(prev.latitude, prev.longitude, latitude, longitude)"

sinks:
  - table: positions
  - table: latest_positions
    upsert: [vehicle_id]
