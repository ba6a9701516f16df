// Web Mercator on a world one unit wide, and longitudes that do not jump at the antimeridian.

const MAX_LATITUDE = 85;
const RADIANS = Math.PI / 180;

const clampLatitude = (latitude) => Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, latitude));
const worldX = (longitude) => longitude / 360;
const worldY = (latitude) => -Math.asinh(Math.tan(clampLatitude(latitude) * RADIANS)) / (2 * Math.PI);
const latitudeAt = (y) => Math.atan(Math.sinh(-2 * Math.PI * y)) / RADIANS;
const nearestCopy = (longitude, to) => longitude - 360 * Math.round((longitude - to) / 360);

function unitVector([longitude, latitude]) {
  const ring = Math.cos(latitude * RADIANS);
  return [ring * Math.cos(longitude * RADIANS), ring * Math.sin(longitude * RADIANS), Math.sin(latitude * RADIANS)];
}

class Camera {
  constructor({ longitude, latitude, zoom }, width, height) {
    Object.assign(this, { longitude, width, height, scale: 512 * 2 ** zoom });
    Object.assign(this, { x: worldX(longitude), y: worldY(latitude) });
  }

  toScreen([longitude, latitude]) {
    const x = worldX(nearestCopy(longitude, this.longitude)) - this.x;
    return [this.width / 2 + x * this.scale, this.height / 2 + (worldY(latitude) - this.y) * this.scale];
  }

  toGlobe([left, top]) {
    const longitude = 360 * (this.x + (left - this.width / 2) / this.scale);
    const latitude = latitudeAt(this.y + (top - this.height / 2) / this.scale);
    return [nearestCopy(longitude, 0), clampLatitude(latitude)];
  }
}

function viewOf(positions, width, height) {
  let [west, east, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const [longitude, latitude] of positions) {
    [west, east] = [Math.min(west, worldX(longitude)), Math.max(east, worldX(longitude))];
    [top, bottom] = [Math.min(top, worldY(latitude)), Math.max(bottom, worldY(latitude))];
  }
  const scale = 0.86 * Math.min(width / (east - west), height / (bottom - top));
  const zoom = Math.max(-2, Math.min(11, Math.log2(scale / 512)));
  return { longitude: 180 * (west + east), latitude: latitudeAt((top + bottom) / 2), zoom };
}

const overlaps = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
