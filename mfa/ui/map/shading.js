// Shades a center's zones on a plain canvas, pixel by pixel, from its forecast.

const PAYING = [86, 160, 50];

// Blends a shape into the picture: all the pixels where the field is positive, with a fine edge.
function shade(pixels, field, width, colour, { fill, edge }) {
  for (let at = 0; at < field.length - width; at++) {
    if (Number.isNaN(field[at])) continue;
    const right = (at + 1) % width ? field[at + 1] - field[at] || 0 : 0;
    const down = field[at + width] - field[at] || 0;
    const inside = field[at] / (Math.sqrt(right * right + down * down) + 1e-12);
    if (inside < -1) continue;
    const alpha = Math.max(fill * Math.min(1, inside + 0.5), edge * (1 - Math.abs(inside)));
    const below = (pixels[4 * at + 3] / 255) * (1 - alpha);
    for (let band = 0; band < 3; band++) {
      pixels[4 * at + band] = (colour[band] * alpha + pixels[4 * at + band] * below) / (alpha + below);
    }
    pixels[4 * at + 3] = 255 * (alpha + below);
  }
}

// A value for each pixel. NaN beyond the grid, and where the rules decide.
function sampled(forecast, values, camera) {
  const { width, height } = camera;
  const columns = Array.from({ length: width }, (_, x) => forecast.column(camera.toGlobe([x + 0.5, 0])[0]));
  const field = new Float32Array(width * height).fill(NaN);
  for (let y = 0; y < height; y++) {
    const row = forecast.row(camera.toGlobe([0, y + 0.5])[1]);
    for (let x = 0; row && x < width; x++) {
      const column = columns[x];
      if (!column || forecast.flagsAt(row[0], column[0]) & RULED) continue;
      field[y * width + x] = interpolate(values, forecast.columns, row[0], row[1], column[0], column[1]);
    }
  }
  return field;
}

function drawZones(canvas, outlines, camera, { forecast, least, colour, paying }) {
  const { width, height } = camera;
  const [{ costs, gains }, image] = [forecast.fields, new ImageData(width, height)];
  if (paying) shade(image.data, sampled(forecast, gains, camera), width, PAYING, { fill: 0.11, edge: 0.7 });
  const field = sampled(forecast, costs, camera);
  for (const [number, share] of forecast.shared.zones.entries()) {
    const room = field.map((cost) => least * (1 + share) - cost);
    shade(image.data, room, width, rgb(colour), number ? { fill: 0.14, edge: 0.7 } : { fill: 0.22, edge: 1 });
  }
  Object.assign(canvas, { width, height });
  const [pen, rings] = [canvas.getContext("2d", { willReadFrequently: true }), ringsOf(outlines)];
  pen.putImageData(image, 0, 0);
  if (camera.scale > ROUGH_OUTLINES_SCALE) return;
  // There is no property to be had at sea.
  for (const [kind, operation] of [["countries", "destination-in"], ["lakes", "destination-out"]]) {
    pen.globalCompositeOperation = operation;
    trace(pen, rings[kind], camera);
    pen.fill();
  }
}
