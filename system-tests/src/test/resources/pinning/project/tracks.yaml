name: tracks
partitions: 1

sources:
  - file: boat.nmea
  - {file: phone.txt, format: form}

record:
  key: device
  fields: {device: text, time: timestamp, latitude: double}

order: {by: time, late: reject, wait: 36500d, idle: 36500d}

derive:
  prev_time: {type: timestamp, value: "prev == null ? null : prev.time"}

sinks:
  - table: tracks
