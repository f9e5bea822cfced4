// Plays the frames that playback.py packs, on a 2D canvas.
"use strict";

function unpack(text, NumberArray) {
  return new NumberArray(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

function startPlayer(player) {
  const data = JSON.parse(player.querySelector("script").textContent);
  const points = unpack(data.points, Float32Array);
  const triangles = unpack(data.triangles, Uint32Array);
  const lines = unpack(data.lines, Uint32Array);
  const [canvas, slider, button, clock] = ["canvas", "input", "button", "output"].map((tag) =>
    player.querySelector(tag),
  );
  const pen = canvas.getContext("2d");

  const [left, bottom, right, top] = data.window;
  const margin = data.scale * data.largest + 0.01 * Math.max(right - left, top - bottom);
  const [width, height] = [right - left + 2 * margin, top - bottom + 2 * margin];
  const zoom = Math.min(canvas.width / width, (0.5 * canvas.width) / height);
  canvas.height = Math.ceil(zoom * height);

  function place(movement, size) {
    const placed = new Float32Array(points.length);
    for (let at = 0; at < points.length; at += 2) {
      placed[at] = canvas.width / 2 + zoom * (points[at] + size * movement[at] - (left + right) / 2);
      placed[at + 1] = zoom * (top + margin - points[at + 1] - size * movement[at + 1]);
    }
    return placed;
  }

  function trace(path, placed, nodes) {
    nodes.forEach((node, order) => path[order ? "lineTo" : "moveTo"](placed[2 * node], placed[2 * node + 1]));
  }

  function drawOutline(placed, colour) {
    const path = new Path2D();
    for (let at = 0; at < lines.length; at += 2) trace(path, placed, lines.subarray(at, at + 2));
    pen.strokeStyle = colour;
    pen.lineWidth = 1.5;
    pen.stroke(path);
  }

  function draw() {
    const frame = data.frames[slider.valueAsNumber];
    const movement = unpack(frame.movement, Int16Array);
    const placed = place(movement, data.scale * frame.unit);
    const bands = data.colours.map(() => new Path2D());
    for (let at = 0; at < triangles.length; at += 3) {
      const corners = triangles.subarray(at, at + 3);
      const sum = corners.reduce((all, node) => all + Math.hypot(movement[2 * node], movement[2 * node + 1]), 0);
      const share = (frame.unit * sum) / (3 * data.largest) || 0;
      trace(bands[Math.min(bands.length - 1, Math.floor(share * bands.length))], placed, corners);
    }
    pen.clearRect(0, 0, canvas.width, canvas.height);
    bands.forEach((band, index) => {
      pen.fillStyle = pen.strokeStyle = data.colours[index];
      pen.lineWidth = 0.7; // closes the hairlines between triangles
      pen.fill(band);
      pen.stroke(band);
    });
    drawOutline(place(movement, 0), "#999");
    drawOutline(placed, "#111");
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
  draw();
}

document.querySelectorAll(".player").forEach(startPlayer);
