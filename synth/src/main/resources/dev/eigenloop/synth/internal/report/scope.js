
// The live scope. It keeps every sample, and the plots draw the lowest and highest of each pixel, so no spike is lost.
const KEPT_VALUES = 2e6;
const header = document.querySelector("header");
const add = (parent, tag, text = "") => Object.assign(parent.appendChild(document.createElement(tag)), { textContent: text });
const state = add(header, "span", "waiting for the loop");
const counters = add(header, "span");
const pause = add(header, "button", "Pause");
const wider = add(header, "button", "Zoom out");
const narrower = add(header, "button", "Zoom in");
const marks = [];
let columns = [];
let plots = [];
let seconds = 10;
let frozen = null; // while paused: the samples as they were, and the end of the view

function build(message) {
  const sensors = message.measurements.length;
  const signals = [...message.measurements, ...message.actuators];
  columns = Array.from({ length: 1 + signals.length + sensors }, () => []);
  plots = signals.map((signal, i) => {
    const series = [{ label: signal.name, values: [] }];
    if (i < sensors) series.push({ label: "setpoint", values: [], dashed: true });
    const levels = [signal.min, signal.max].filter((at) => at != null).map((at) => ({ at, text: "limit" }));
    const yLabel = signal.name + (signal.unit ? ` (${signal.unit})` : "");
    const plot = draw(add(document.querySelector(".plots"), "figure"), { xLabel: "time (s)", yLabel, x: [], series, levels, marks }, 170, {
      cursor: { sync: { key: "scope" }, drag: { setScale: false, x: true } },
      hooks: { setSelect: [zoomToSelection] },
    });
    return { plot, columns: i < sensors ? [0, 1 + i, 1 + signals.length + i] : [0, 1 + i] };
  });
}

function setPaused(paused) {
  frozen = paused ? frozen ?? { columns: columns.map((column) => column.slice()), end: columns[0].at(-1) } : null;
  pause.textContent = paused ? "Resume" : "Pause";
}

function zoomToSelection(plot) {
  const { left, width } = plot.select;
  if (width > 2) {
    setPaused(true);
    frozen.end = plot.posToVal(left + width, "x");
    seconds = frozen.end - plot.posToVal(left, "x");
    plots.forEach((each) => each.plot.setSelect({ width: 0, height: 0 }, false));
    render();
  }
}

function render() {
  const shown = frozen?.columns ?? columns;
  const end = frozen?.end ?? shown[0]?.at(-1);
  if (end == null) return;
  const min = Math.max(shown[0][0], end - seconds);
  for (const each of plots) {
    each.plot.setData(each.columns.map((index) => shown[index]), false);
    each.plot.setScale("x", { min, max: min + seconds });
  }
}

function take(message) {
  if (!plots.length) build(message);
  for (const row of message.rows) {
    const last = columns[0].at(-1) ?? -Infinity;
    // After a reconnection the server starts with rows that are here already.
    if (row[0] == null ? last > -Infinity : row[0] > last) {
      columns.forEach((column, index) => column.push(index === 0 ? row[0] ?? last : row[index] ?? null));
    }
  }
  const excess = columns[0].length - KEPT_VALUES / columns.length;
  if (excess > 5000) columns.forEach((column) => column.splice(0, excess));
  marks.push(...message.marks.filter((mark) => !marks.some((known) => known.at === mark.at)));
  marks.splice(0, marks.length - 200);
  state.textContent = `${message.loop}: ${message.state}`;
  state.className = "verdict " + (/^(armed|on trial)/.test(message.state) ? "good" : "bad");
  counters.textContent = `controller "${message.controller}" (${message.fingerprint}) · ${message.samples} samples, ${message.missed} missed · `
    + `${message.swaps} swaps, ${message.rollbacks} rolled back` + (message.lost ? ` · ${message.lost} not shown` : "");
}

pause.onclick = () => { setPaused(!frozen); render(); };
wider.onclick = () => { seconds *= 2; render(); };
narrower.onclick = () => { seconds /= 2; render(); };
const events = new EventSource("events");
events.onmessage = (event) => take(JSON.parse(event.data));
events.onerror = () => Object.assign(state, { textContent: "no connection to the loop", className: "verdict bad" });
setInterval(() => frozen || document.hidden || render(), 100);
