// The marker of one address, on Leaflet's canvas: a numbered shape for each stop there.

const BADGE_PX = 10;
const DOT_PX = 3.5;
const FLAG_RISE_PX = 23;
const BADGES_IN_A_MARKER = 3;
const DIMMED = 0.18;
const MORE = { colour: "#ffffff", text_colour: "#111820" };

function shapePath(role, x, y, radius, stretch) {
  const path = new Path2D(), half = radius + stretch;
  if (role === "visit") {
    const tip = half + radius / 5, flat = half - radius * 0.4;
    const corners = [[-tip, 0], [-flat, -radius], [flat, -radius], [tip, 0], [flat, radius], [-flat, radius]];
    tracePoints(path, corners.map(([dx, dy]) => ({ x: x + dx, y: y + dy })));
    path.closePath();
  } else {
    path.roundRect(x - half, y - radius, 2 * half, 2 * radius, role === "pickup" ? 1 : radius);
  }
  return path;
}

function paintShape(context, path, colour, haloWidth) {
  strokePath(context, path, "#ffffff", haloWidth);
  context.fillStyle = colour;
  context.fill(path);
  strokePath(context, path, "#111820aa", 1);
}

function paintLabel(context, label, x, y, colour) {
  context.fillStyle = colour;
  context.fillText(label, x, y + 0.5);
}

const AddressMarker = L.CircleMarker.extend({
  /**
   * `badges` are {role, company, label, dimmed}, one a stop; `flag` is the {label, colour} of a
   * route that starts here. A marker is a plain dot until `setExpanded` finds it room.
   */
  setContent(badges, flag) {
    const shown = badges.length > BADGES_IN_A_MARKER ? badges.slice(0, BADGES_IN_A_MARKER - 1) : [...badges];
    if (shown.length < badges.length) {
      shown.push({ ...badges[0], role: "delivery", company: MORE, label: `+${badges.length - shown.length}` });
    }
    this.badges = shown;
    this.flag = flag;
    this.stretch = 3 * Math.max(0, ...shown.map(({ label }) => label.length - 2));
    this.halfWidth = shown.length * (BADGE_PX + this.stretch + 1);
  },

  setExpanded(expanded) {
    this.expanded = expanded;
    // To Leaflet, the radius is the area to repaint.
    this.setRadius(expanded ? Math.max(this.halfWidth + 4, this.flag ? 6 * this.flag.label.length + 12 : 0) : DOT_PX + 3);
  },

  _containsPoint(point) {
    const { x, y } = point.subtract(this._point), slack = this._renderer.options.tolerance;
    const [width, height] = this.expanded ? [this.halfWidth, BADGE_PX] : [DOT_PX, DOT_PX];
    return Math.abs(x) <= width + slack && Math.abs(y) <= height + slack;
  },

  _updatePath() {
    if (!this._renderer._drawing || this._empty()) return;
    const context = this._renderer._ctx;
    context.save();
    context.setLineDash([]);
    context.font = "600 11px system-ui, sans-serif";
    context.textAlign = "center";
    context.textBaseline = "middle";
    if (this.expanded) this.paintBadges(context);
    else this.paintDot(context);
    context.restore();
  },

  paintDot(context) {
    const { role, company, dimmed } = this.badges[0];
    context.globalAlpha = dimmed ? DIMMED : 1;
    paintShape(context, shapePath(role, this._point.x, this._point.y, DOT_PX, 0), company.colour, 2.5);
  },

  paintBadges(context) {
    const { x, y } = this._point, pitch = (2 * this.halfWidth) / this.badges.length;
    this.badges.forEach(({ role, company, label, dimmed }, i) => {
      const centre = x - this.halfWidth + (i + 0.5) * pitch;
      context.globalAlpha = dimmed ? DIMMED : 1;
      paintShape(context, shapePath(role, centre, y, BADGE_PX, this.stretch), company.colour, 4);
      paintLabel(context, label, centre, y, company.text_colour);
    });
    if (this.flag) {
      const { label, colour } = this.flag, width = context.measureText(label).width + 12;
      const path = new Path2D();
      path.roundRect(x - width / 2, y - FLAG_RISE_PX - 9, width, 18, 4);
      context.globalAlpha = 1;
      paintShape(context, path, colour, 3);
      paintLabel(context, label, x, y - FLAG_RISE_PX, "#ffffff");
    }
  },
});

/** The boxes that a numbered marker covers, each as its centre and half its size. */
function footprint(map, marker) {
  const { x, y } = map.project(marker.getLatLng());
  const boxes = [{ x, y, halfWidth: marker.halfWidth - 2, halfHeight: BADGE_PX - 1 }];
  if (marker.flag) boxes.push({ x, y: y - FLAG_RISE_PX, halfWidth: 3 * marker.flag.label.length + 9, halfHeight: BADGE_PX });
  return boxes;
}

/** Numbers the markers that have room at this zoom, earlier ones first; the others stay dots. */
function declutter(map, markers) {
  // From afar, a large plan needs air between its numbers, or they would hide the routes.
  const gap = markers.length > 150 && map.getZoom() < 15 ? 24 : 0;
  const fullyZoomed = map.getZoom() >= map.getMaxZoom();
  const overlap = (a, b) =>
    Math.abs(a.x - b.x) < a.halfWidth + b.halfWidth + gap && Math.abs(a.y - b.y) < a.halfHeight + b.halfHeight + gap;

  // A box is listed in its own grid cell and the eight around it, so one look-up finds all its neighbours.
  const taken = new Map(), cell = 128;
  const cellOf = (box, i = 0, j = 0) => `${Math.floor(box.x / cell) + i},${Math.floor(box.y / cell) + j}`;
  const isFree = (box) => !taken.get(cellOf(box))?.some((other) => overlap(box, other));
  const take = (box) => {
    for (const key of [-1, 0, 1].flatMap((i) => [-1, 0, 1].map((j) => cellOf(box, i, j)))) {
      if (!taken.has(key)) taken.set(key, []);
      taken.get(key).push(box);
    }
  };

  for (const marker of markers) {
    const boxes = footprint(map, marker);
    marker.setExpanded(!marker.badges[0].dimmed && (fullyZoomed || boxes.every(isFree)));
    if (marker.expanded) boxes.forEach(take);
  }
  for (const marker of markers.filter(({ expanded }) => expanded).reverse()) marker.bringToFront();
}
