// Draws console.json once a second. Records' text only ever goes into text nodes.
"use strict";

const HISTORY = 300; // samples
const RATE_WINDOW = 5; // samples
const history = [];

const number = (value) => (value == null ? "–" : Math.round(value).toLocaleString("en-US"));
const byId = (id) => document.getElementById(id);

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children);
  return made;
}

/** How fast a count was rising, per second, at a sample. */
function rate(count, index = history.length - 1) {
  const [from, to] = [history[Math.max(0, index - RATE_WINDOW)], history[index]];
  return to && to.time > from.time ? Math.max(0, (1000 * (count(to) - count(from))) / (to.time - from.time)) : 0;
}

const received = (state) => state.ledger.received;
const read = (state) => state.ledger.received - state.unread;
const written = (state) => state.ledger.written;
const settled = (state) => state.ledger.received - state.ledger.pending;

function drawStages(state) {
  const elsewhere = "on the processor's console";
  const lookups = state.lookups.map(
    (lookup) =>
      `${lookup.name}: ${lookup.inFlight} of ${lookup.limit} calls, ${number(lookup.waitingKeys)} keys waiting` +
      (lookup.calls ? `, ${number((1000 * lookup.seconds) / lookup.calls)} ms a call` : ""),
  );
  const stages = [
    ["sources", "Sources", number(rate(received)), "a second", [`${number(state.ledger?.received)} in all`]],
    ["raw", "Parse", number(rate(read)), "a second", [`${number(state.unread)} waiting in Kafka`]],
    ["order", "Order", number(state.held), "held", [state.held == null ? elsewhere : `gaps open: ${number(state.ledger?.gaps)}`]],
    ["enrich", "Enrich", number(rate(settled)), "a second", state.held == null ? [`lookups are ${elsewhere}`] : lookups],
    ["sink", "Sink", number(rate(written)), "a second", [`${number(state.sinkLag)} messages waiting`]],
  ];
  byId("stages").replaceChildren(
    ...stages.map(([id, title, figure, unit, notes]) =>
      element("li", id === state.bottleneck.stage ? "alert" : "", element("h3", "", title), element("strong", "", figure), unit,
        ...notes.map((note) => element("p", "note", note))),
    ),
  );
}

function drawChart(id, series) {
  const lines = Object.entries(series).map(([name, value]) => [name, history.map(value)]);
  const most = Math.max(1, ...lines.flatMap(([, values]) => values));
  const step = 10 ** Math.floor(Math.log10(most));
  const top = Math.ceil(most / step) * step;
  const span = Math.max(1, history.at(-1).time - history[0].time);
  const point = (value, i) => `${(100 * (history[i].time - history[0].time)) / span},${100 - (100 * value) / top}`;
  byId(id).replaceChildren(
    element("p", "note", element("span", "", number(top)), ...lines.map(([name], i) => element("span", `series${i}`, `━ ${name}`))),
    shape("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", role: "img", "aria-label": id },
      ...lines.map(([, values], i) => shape("polyline", { class: `series${i}`, points: values.map(point).join(" ") }))),
    element("p", "note", element("span", "", `${number(span / 1000)} s ago`), element("span", "", "now")),
  );
}

function drawTable(id, rows, ifEmpty) {
  const empty = Object.assign(element("td", "note", ifEmpty), { colSpan: byId(id).tHead.rows[0].cells.length });
  const lines = rows.map((cells) => element("tr", "", ...cells.map((cell) => element("td", "", cell))));
  // Redrawing what has not changed would drop the reader's selection.
  const body = element("tbody", "", ...(lines.length ? lines : [element("tr", "", empty)]));
  if (!body.isEqualNode(byId(id).tBodies[0])) byId(id).tBodies[0].replaceWith(body);
}

function say(words, alert) {
  Object.assign(byId("bottleneck"), { textContent: words, className: alert ? "alert" : "" });
}

function draw(state) {
  document.title = `${state.name} · Millrace`;
  byId("name").textContent = state.name;
  say(state.bottleneck.words, state.bottleneck.stage);
  if (state.ledger) {
    if (history.at(-1)?.time !== state.time) history.push(state);
    history.splice(0, history.length - HISTORY);
    byId("ledger").replaceChildren(
      ...Object.entries(state.ledger).map(([name, count]) => element("div", "", element("dt", "", name), element("dd", "", number(count)))),
    );
    drawChart("throughput", { received: (_, i) => rate(received, i), written: (_, i) => rate(written, i) });
    drawChart("lag", { pending: (sample) => sample.ledger.pending, "unread in Kafka": (sample) => sample.unread });
    drawTable("gaps", state.gaps, "No number is missing.");
    drawTable("rejects", state.rejects, "Nothing has been rejected.");
  }
  drawStages(state);
  drawTable(
    "waiting",
    state.waiting.map((wait) => [wait.key, number(wait.records), `${number(Math.max(0, (Date.now() - wait.since) / 1000))} s`]),
    state.held == null ? "These are on the processor's console." : "No key is waiting.",
  );
}

async function refresh() {
  try {
    if (!document.hidden) draw(await (await fetch("console.json")).json());
  } catch (failure) {
    say(`Millrace does not answer: ${failure.message}`, true);
  }
  setTimeout(refresh, 1000);
}

refresh();
