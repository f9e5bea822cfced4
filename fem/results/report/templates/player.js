// Plays the frames that playback.py packs, on a 2D canvas.
"use strict";

const STEPS = 254; // of a packed field; a greater code stands for no value
const EDGES = { left: 120, right: 30, top: 16, bottom: 190 }; // canvas pixels round the section
const TALLEST = 760;

function unpack(text, NumberArray) {
  return new NumberArray(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

function roundTicks(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = [1, 2, 5, 10].map((size) => size * power).find((size) => (high - low) / size <= most);
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(10)));
}

// Where the section's metres lie on the canvas.
function fitView(canvas, data) {
  const [x0, y0, x1, y1] = data.window;
  const margin = data.scale * data.largest + 0.01 * Math.max(x1 - x0, y1 - y0);
  const view = { left: x0 - margin, right: x1 + margin, bottom: y0 - margin, top: y1 + margin };
  const room = canvas.width - EDGES.left - EDGES.right;
  const zoom = Math.min(room / (view.right - view.left), TALLEST / (view.top - view.bottom));
  view.width = zoom * (view.right - view.left);
  view.height = zoom * (view.top - view.bottom);
  view.x = (x) => EDGES.left + (room - view.width) / 2 + zoom * (x - view.left);
  view.y = (y) => EDGES.top + zoom * (view.top - y);
  view.frame = new Path2D();
  view.frame.rect(view.x(view.left), EDGES.top, view.width, view.height);
  canvas.height = Math.ceil(view.height + EDGES.top + EDGES.bottom);
  return view;
}

function write(pen, text, x, y, align) {
  pen.fillStyle = "#111";
  pen.font = "22px system-ui, sans-serif";
  pen.textAlign = align;
  pen.textBaseline = "middle";
  pen.fillText(text, x, y);
}

function drawAxes(pen, view) {
  const left = view.x(view.left);
  const bottom = view.y(view.bottom);
  pen.strokeStyle = "#111";
  pen.lineWidth = 1.5;
  pen.stroke(view.frame);
  for (const x of roundTicks(view.left, view.right, Math.max(view.width / 120, 2))) {
    write(pen, x, view.x(x), bottom + 24, "center");
    pen.fillRect(view.x(x) - 1, bottom, 2, 8);
  }
  for (const y of roundTicks(view.bottom, view.top, Math.max(view.height / 60, 2))) {
    write(pen, y, left - 14, view.y(y), "right");
    pen.fillRect(left - 8, view.y(y) - 1, 8, 2);
  }
  write(pen, "x (m)", left + view.width / 2, bottom + 56, "center");
  pen.save();
  pen.translate(left - 96, bottom - view.height / 2);
  pen.rotate(-Math.PI / 2);
  write(pen, "y (m)", 0, 0, "center");
  pen.restore();
}

function drawColourBar(pen, field) {
  const { width, height } = pen.canvas;
  const low = field.levels[0];
  const high = field.levels.at(-1);
  const along = (value) => Math.round(width * (0.25 + (0.56 * (value - low)) / (high - low)));
  field.colours.forEach((colour, band) => {
    const start = along(field.levels[band]);
    pen.fillStyle = colour;
    pen.fillRect(start, height - 100, along(field.levels[band + 1]) - start, 22);
  });
  pen.strokeRect(along(low), height - 100, along(high) - along(low), 22);
  for (const value of roundTicks(low, high, 8)) write(pen, value, along(value), height - 58, "center");
  write(pen, field.title, along((low + high) / 2), height - 24, "center");
}

function trace(path, placed, nodes) {
  nodes.forEach((node, order) => path[order ? "lineTo" : "moveTo"](placed[2 * node], placed[2 * node + 1]));
}

function drawField(pen, mesh, placed, field, packed, noValue) {
  const codes = unpack(packed.codes, Uint8Array);
  const colours = [...field.colours, noValue];
  const bands = colours.map(() => new Path2D());
  mesh.owners.forEach((cell, triangle) => {
    const corners = mesh.triangles.subarray(3 * triangle, 3 * triangle + 3);
    const [a, b, c] = corners;
    const code = field.place === "cells" ? codes[cell] : (codes[a] + codes[b] + codes[c]) / 3;
    const value = packed.low + ((packed.high - packed.low) * code) / STEPS;
    let band = 0;
    while (band < field.colours.length - 1 && value > field.levels[band + 1]) band += 1;
    trace(code > STEPS ? bands.at(-1) : bands[band], placed, corners);
  });
  bands.forEach((band, index) => {
    pen.fillStyle = pen.strokeStyle = colours[index];
    pen.lineWidth = 0.7; // closes the hairlines between triangles
    pen.fill(band);
    pen.stroke(band);
  });
}

function drawOutline(pen, mesh, placed, colour) {
  const path = new Path2D();
  for (let at = 0; at < mesh.lines.length; at += 2) trace(path, placed, mesh.lines.subarray(at, at + 2));
  pen.strokeStyle = colour;
  pen.lineWidth = 1.5;
  pen.stroke(path);
}

function startPlayer(player) {
  const data = JSON.parse(player.querySelector("script").textContent);
  const mesh = {
    points: unpack(data.points, Float32Array),
    triangles: unpack(data.triangles, Uint32Array),
    owners: unpack(data.owners, Uint32Array),
    lines: unpack(data.lines, Uint32Array),
  };
  const [canvas, slider, button, clock, choice] = ["canvas", "input", "button", "output", "select"].map((tag) =>
    player.querySelector(tag),
  );
  const pen = canvas.getContext("2d");
  const view = fitView(canvas, data);

  function place(movement, size) {
    const placed = new Float32Array(mesh.points.length);
    for (let at = 0; at < placed.length; at += 2) {
      placed[at] = view.x(data.origin[0] + mesh.points[at] + size * movement[at]);
      placed[at + 1] = view.y(data.origin[1] + mesh.points[at + 1] + size * movement[at + 1]);
    }
    return placed;
  }

  function draw() {
    const frame = data.frames[slider.valueAsNumber];
    const field = data.fields[choice.selectedIndex];
    const movement = unpack(frame.movement, Int16Array);
    const placed = place(movement, data.scale * frame.unit);
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pen.save();
    pen.clip(view.frame);
    drawField(pen, mesh, placed, field, frame.fields[field.name], data.noValue);
    drawOutline(pen, mesh, place(movement, 0), "#999");
    drawOutline(pen, mesh, placed, "#111");
    pen.restore();
    drawAxes(pen, view);
    drawColourBar(pen, field);
    clock.value = `${Number(frame.time.toPrecision(4))} s`;
  }

  let timer = null;
  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }
  function advance() {
    slider.value = (slider.valueAsNumber + 1) % data.frames.length;
    draw();
    if (slider.value === slider.max) pause();
  }
  button.addEventListener("click", () => {
    if (timer !== null) return pause();
    timer = setInterval(advance, 120);
    button.textContent = "Pause";
  });
  slider.addEventListener("input", draw);
  choice.addEventListener("change", draw);
  draw();
}

document.querySelectorAll(".player").forEach(startPlayer);
