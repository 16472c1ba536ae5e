# Phones that report in the OsmAnd protocol, as OsmAnd and Traccar Client do. Try it with:
#   curl 'http://127.0.0.1:5055/?id=007&lat=52.37&lon=4.89&timestamp=1718000000'
# For real phones, listen on 0.0.0.0, set a token and tls, and add ?token=... to the URL in the app.
version: 1
name: phones

sources:
  - http: 127.0.0.1:${PORT:-5055}
    format: form

record:
  key: device
  fields:
    device: {type: text, from: id}
    time: {type: timestamp, from: timestamp}
    latitude: {type: double, from: lat, min: -90, max: 90, required: true}
    longitude: {type: double, from: lon, min: -180, max: 180, required: true}
    speed: double
    battery: {type: double, from: batt}

order:
  by: time
  wait: 5s

derive:
  meters:
    type: double
    value: "prev == null ? 0.0 : distance(prev.latitude, prev.longitude, latitude, longitude)"

sinks:
  - table: positions
  - table: latest_positions
    upsert: [device]
