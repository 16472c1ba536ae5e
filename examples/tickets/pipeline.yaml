# Ticket reports, polled for 20 cities. Each ticket's event is looked up over HTTP.
# Start the stand-in for the ticket service first: java examples/tickets/BoxOffice.java
version: 1
name: tickets

sources:
  - poll: http://127.0.0.1:${PORT:-8099}/reports?city={city}
    each:
      city: [Amsterdam, Athens, Berlin, Bratislava, Brussels, Dublin, Helsinki, Kraków, Lisbon, Ljubljana,
             Madrid, Oslo, Paris, Prague, Riga, Rome, Sofia, Tallinn, Vienna, Zagreb]
    every: 10s
    items: data.reports

record:
  key: ticket_id
  fields:
    ticket_id: text
    city: text
    event_id: text
    price: decimal
    sold_at: timestamp

enrich:
  event:
    http: http://127.0.0.1:${PORT:-8099}/events/{event_id}
    key: event_id
    fields: {title: text, venue: {type: text, from: venue.name}}
    concurrency: 16
    cache: 5m

sinks:
  - table: tickets
    upsert: [ticket_id]   # A report that has changed is published whole, so a ticket may come again.
