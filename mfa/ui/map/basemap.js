// Outlines and town names, on plain canvases. They are drawn only when the view changes, which
// leaves deck.gl little to do during a drag.

// Closer than this, the outlines are kilometres off, and would put coastal branches in the sea.
const ROUGH_OUTLINES_SCALE = 512 * 2 ** 8.5;

function ringsOf(outlines) {
  const prepare = (flat) => {
    const points = flat.map((value, index) => (index % 2 ? worldY(value) : worldX(value)));
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    points.forEach((value, index) => {
      box[index % 2] = Math.min(box[index % 2], value);
      box[2 + (index % 2)] = Math.max(box[2 + (index % 2)], value);
    });
    return { points, box };
  };
  return (outlines.rings ??= Object.fromEntries(
    ["countries", "states", "lakes"].map((kind) => [kind, outlines[kind].map(prepare)]),
  ));
}

function cleared(canvas, { width, height }) {
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineJoin = "round";
  return pen;
}

function trace(pen, rings, { x, y, scale, width, height }) {
  pen.beginPath();
  for (const copy of [-2, -1, 0, 1, 2]) {
    const [left, top] = [x + copy - width / 2 / scale, y - height / 2 / scale];
    const visible = [left, top, left + width / scale, top + height / scale];
    for (const { points, box } of rings) {
      if (!overlaps(box, visible)) continue;
      pen.moveTo((points[0] - left) * scale, (points[1] - top) * scale);
      for (let i = 2; i < points.length; i += 2) {
        pen.lineTo((points[i] - left) * scale, (points[i + 1] - top) * scale);
      }
    }
  }
}

function drawOutlines(canvas, outlines, camera) {
  const [pen, rings] = [cleared(canvas, camera), ringsOf(outlines)];
  pen.globalAlpha = camera.scale > ROUGH_OUTLINES_SCALE ? 0.35 : 1;
  const styles = { countries: ["#FBFBF9", "#B4BFCB"], states: [null, "#E1E5EA"], lakes: ["#E4ECF3", null] };
  for (const [kind, [fill, stroke]] of Object.entries(styles)) {
    trace(pen, rings[kind], camera);
    Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: 0.8 });
    if (fill) pen.fill();
    if (stroke) pen.stroke();
  }
}

// Towns come largest first, and each keeps a clear space around it.
function drawTowns(canvas, towns, camera, occupied) {
  const pen = cleared(canvas, camera);
  Object.assign(pen, { font: "11px 'Source Sans', sans-serif", textAlign: "center", lineWidth: 3 });
  Object.assign(pen, { strokeStyle: "rgba(255,255,255,0.85)", fillStyle: "#5C6B7A" });
  const buttons = [camera.width - 180, 0, camera.width, 40];
  const taken = [...occupied, buttons];
  let room = (camera.width * camera.height) / 17000;
  for (const [name, ...position] of towns) {
    const [x, y] = camera.toScreen(position);
    if (x < 30 || y < 20 || x > camera.width - 30 || y > camera.height - 10) continue;
    const half = pen.measureText(name).width / 2;
    if (x < half || x + half > camera.width) continue;
    if (taken.some((box) => overlaps(box, [x - half, y - 16, x + half, y]))) continue;
    taken.push([x - half - 22, y - 32, x + half + 22, y + 16]);
    pen.strokeText(name, x, y - 6);
    pen.fillText(name, x, y - 6);
    if (--room < 1) break;
  }
}
