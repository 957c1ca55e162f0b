
// Draws a spec: {xLabel, yLabel, x, series: [{label, values, dashed}], band: [most, least], bandOf, levels, marks, logX, bars, steps}.
const COLOURS = ["#0b63b6", "#d98200", "#009e73", "#cc79a7", "#56b4e9", "#5d6675"];

function short(value) {
  if (value == null) return "";
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-4 || size >= 1e6) ? value.toExponential(1) : String(Number(value.toPrecision(6)));
}

// A level widens the range only if it is near, so that a far limit does not flatten the signal.
function rangeWithLevels(spec) {
  return (plot, min, max) => {
    if (min == null) return [-1, 1];
    const span = max - min || Math.abs(max) / 100 || 1;
    const near = spec.levels.map((level) => level.at).filter((at) => at > min - span / 2 && at < max + span / 2);
    const low = Math.min(min, ...near);
    const high = Math.max(max, ...near);
    return [spec.bars ? 0 : low - span / 12, high + span / 8];
  };
}

// Writes each label at the first of its places that is inside the plot and free. With none, the label is left out.
function drawLabels(ctx, bbox, labels, height) {
  const taken = [];
  for (const { text, colour, places } of labels) {
    const width = Math.min(ctx.measureText(text).width, bbox.width);
    const place = places(width)
      .map(([x, y]) => ({ x: Math.max(bbox.left, Math.min(x, bbox.left + bbox.width - width)), y, width }))
      .find(({ x, y }) => y >= height && y <= bbox.top + bbox.height
        && taken.every((other) => Math.abs(y - other.y) >= height || x >= other.x + other.width || other.x >= x + width));
    if (place) {
      taken.push(place);
      ctx.fillStyle = colour;
      ctx.strokeText(text, place.x, place.y, width);
      ctx.fillText(text, place.x, place.y, width);
    }
  }
}

function drawGuides(plot, spec) {
  const { ctx, bbox } = plot;
  const unit = devicePixelRatio;
  const row = 12 * unit;
  const gap = 3 * unit;
  const right = bbox.left + bbox.width;
  const bottom = bbox.top + bbox.height;
  const labels = [];
  const guide = (colour, x0, y0, x1, y1, text, places) => {
    ctx.strokeStyle = colour;
    ctx.beginPath();
    ctx.moveTo(x0, y0);
    ctx.lineTo(x1, y1);
    ctx.stroke();
    labels.push({ text, colour, places });
  };
  ctx.save();
  ctx.lineWidth = unit;
  ctx.setLineDash([5 * unit, 4 * unit]);
  for (const level of spec.levels) {
    const y = plot.valToPos(level.at, "y", true);
    if (y >= bbox.top && y <= bottom) {
      const above = y - unit;
      const below = y + row + unit;
      guide(level.text === "limit" ? "#c0392b" : "#5d6675", bbox.left, y, right, y, level.text, () => level.at < 0
        ? [[right, below], [right, above], [bbox.left, below], [bbox.left, above]]
        : [[right, above], [bbox.left, above], [right, below], [bbox.left, below]]);
    }
  }
  for (const mark of spec.marks) {
    const x = plot.valToPos(mark.at, "x", true);
    if (x >= bbox.left && x <= right) {
      guide(mark.text.includes("fault") ? "#c0392b" : "#7a4fb0", x, bbox.top, x, bottom, mark.text, (width) =>
        [1, 2, 3, 4].map((rows) => [x + gap + width <= right ? x + gap : x - gap - width, bbox.top + rows * (row + unit)]));
    }
  }
  // A white outline keeps a label readable where a line crosses it.
  ctx.setLineDash([]);
  Object.assign(ctx, {
    font: `${11 * unit}px system-ui, sans-serif`, textAlign: "left", textBaseline: "bottom",
    strokeStyle: "#fff", lineWidth: 3 * unit, lineJoin: "round",
  });
  drawLabels(ctx, bbox, labels, row);
  ctx.restore();
}

function draw(figure, spec, height, more = {}) {
  const axis = (label, size, space, fontSize) => ({
    label, size, space, labelSize: 18, labelFont: `${fontSize}px system-ui, sans-serif`, grid: { stroke: "#eef0f4", width: 1 },
    values: (plot, ticks) => ticks.map(short),
  });
  // The upright axis grows for long numbers, and its label shrinks to the plot's height.
  const yWidth = (plot, ticks) => Math.max(64, ...(ticks ?? []).map((tick) => 18 + 7.5 * tick.length));
  const yFontSize = Math.max(8, Math.min(12, Math.floor((height - 40) / (0.55 * spec.yLabel.length))));
  const paths = spec.bars ? uPlot.paths.bars({ size: [0.9, 8, 1] }) : spec.steps ? uPlot.paths.stepped({ align: 1 }) : undefined;
  const lines = spec.series.map((line, index) => ({
    label: line.label, stroke: COLOURS[index % COLOURS.length], fill: spec.bars ? COLOURS[0] : undefined, width: 1.5,
    dash: line.dashed ? [6, 4] : undefined, paths, points: { show: false }, value: (plot, value) => short(value),
  }));
  const band = spec.band ?? [];
  const edges = band.map((values, index) => ({
    label: `${index ? "lowest" : "highest"} ${spec.bandOf ?? "trial"}`, stroke: "#b9d3ec", width: 0.5, paths,
    points: { show: false }, value: (plot, value) => short(value),
  }));
  const plot = new uPlot({
    width: figure.clientWidth, height,
    scales: { x: { time: false, distr: spec.logX ? 3 : 1 }, y: { range: rangeWithLevels(spec) } },
    axes: [axis(spec.xLabel, 32, 50, 12), axis(spec.yLabel, yWidth, 20, yFontSize)],
    series: [{ label: spec.xLabel, value: (plot, value) => short(value) }, ...edges, ...lines],
    bands: band.length ? [{ series: [1, 2], fill: "#d3e4f4" }] : [],
    ...more,
    hooks: { draw: [(drawn) => drawGuides(drawn, spec)], ...more.hooks },
  }, [spec.x, ...band, ...spec.series.map((line) => line.values)], figure);
  addEventListener("resize", () => plot.setSize({ width: figure.clientWidth, height }));
  return plot;
}
