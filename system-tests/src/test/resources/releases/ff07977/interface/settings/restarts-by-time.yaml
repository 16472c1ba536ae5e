name: ${UNSET_VARIABLE:-restarts}
record:
  key: meter
  fields: {meter: text, seq: long, seconds: timestamp}
order: {by: seq, time: seconds, late: reject}
sinks:
  - table: readings
