// Rows for the layers of the Deck that Python describes.

// More lines than this are one blot, so an even sample of them is drawn.
const MOST_LINES = 3000;
const UNASSIGNED = [11, 95, 165];

const bytesOf = (text) => Uint8Array.from(atob(text), (char) => char.charCodeAt(0));
const rgb = (hex) => [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));

function positionsOf(branches) {
  return (branches.positions ??= branches.longitude.map((longitude, index) => [
    nearestCopy(longitude, branches.middle),
    clampLatitude(branches.latitude[index]),
  ]));
}

function unpackAssignment(text) {
  return text && new Uint16Array(bytesOf(text).buffer);
}

function nearestAssignment(branches, centers) {
  const vectors = (branches.vectors ??= positionsOf(branches).map(unitVector));
  const serving = centers.flatMap((c, index) => (c.serving ? [[...unitVector(c.position), index]] : []));
  return Uint16Array.from(vectors, ([x, y, z]) => {
    let [closest, most] = [0, -Infinity];
    for (const site of serving) {
      const closeness = x * site[0] + y * site[1] + z * site[2];
      if (closeness > most) [closest, most] = [site[3], closeness];
    }
    return closest;
  });
}

function convertDeck(spec) {
  const configuration = { classes: { ...deck } };
  return new deck.JSONConverter({ configuration }).convert(spec);
}

function layersWithRows(layers, { data, branches, centers, assignment, tiles, route }) {
  const positions = positionsOf(branches);
  const colours = centers.map((center) => rgb(center.colour));
  const sites = centers.map(({ position: [x, y] }) => [nearestCopy(x, branches.middle), y]);
  const colourOf = (index) => (assignment ? colours[assignment[index]] : UNASSIGNED);
  const onTour = data.tours && new Set(data.tours.flatMap(([, ...stops]) => stops));
  const stride = Math.ceil(positions.length / MOST_LINES);
  const rows = {
    tiles: tiles && {
      renderSubLayers: ({ data: image, tile, ...props }) =>
        new deck.BitmapLayer(props, { image, bounds: tile.boundingBox.flat() }),
      onTileError: () => {},
    },
    lines: data.lines && {
      data: { length: Math.ceil(positions.length / stride) },
      getSourcePosition: (_, { index }) => sites[assignment[index * stride]],
      getTargetPosition: (_, { index }) => positions[index * stride],
      getColor: (_, { index }) => colourOf(index * stride),
    },
    tours: data.tours && {
      data: data.tours,
      getPath: ([center, ...stops]) => [sites[center], ...stops.map((s) => positions[s]), sites[center]],
      getColor: ([center]) => colours[center],
    },
    // A white edge sets the route off from the lines below it.
    route: route && {
      data: [[[255, 255, 255], 7], [colours[route.center], 3.5]],
      getPath: () => route.path.map(([x, y]) => [nearestCopy(x, branches.middle), clampLatitude(y)]),
      getColor: ([colour]) => colour,
      getWidth: ([, width]) => width,
    },
    selected: route && { data: [route.branch], getPosition: (index) => positions[index] },
    branches: {
      data: positions,
      getPosition: (position) => position,
      getFillColor: (_, { index }) => (onTour?.has(index) === false ? [200, 207, 215] : colourOf(index)),
      updateTriggers: { getFillColor: [assignment, data] },
    },
    candidates: centers.some((center) => center.shown === "ring") && {
      data: sites.filter((_, index) => centers[index].shown === "ring"),
      getPosition: (position) => position,
    },
    flagged: data.flagged.length && { data: data.flagged, getPosition: (index) => positions[index] },
  };
  return layers.filter((layer) => rows[layer.id]).map((layer) => layer.clone(rows[layer.id]));
}
