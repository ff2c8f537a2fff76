// Zoom and pan for a drawing, by pointer, wheel and keys.
const MARGIN = 24;
const MOST_ZOOM = 500;
const KEY_PAN = 60;
export const ZOOM_STEP = 1.6;

function span(values) {
  const [least, most] = values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
  return { middle: (least + most) / 2, size: most - least };
}

/** Fits the points into the area, and calls moved whenever they need drawing again. Pixels count from the area's top left corner. */
export function viewport(area, points, moved) {
  const [across, up] = [span(points.map(({ x }) => x)), span(points.map(({ y }) => y))];
  const whole = { x: across.middle, y: up.middle, zoom: 1 };
  let view = whole;
  let [width, height] = [0, 0];
  let dragged;

  const scale = (zoom) => {
    const fit = Math.min((width - 2 * MARGIN) / across.size, (height - 2 * MARGIN) / up.size);
    return zoom * (Number.isFinite(fit) ? fit : 1);
  };
  const look = (next) => {
    view = next;
    moved();
  };
  const pan = (right, down) => look({ ...view, x: view.x - right / scale(view.zoom), y: view.y + down / scale(view.zoom) });
  const zoomBy = (factor, [left, top] = [width / 2, height / 2]) => {
    const zoom = Math.max(1, Math.min(MOST_ZOOM, view.zoom * factor));
    const shift = 1 / scale(view.zoom) - 1 / scale(zoom);
    look(zoom === 1 ? whole : { zoom, x: view.x + shift * (left - width / 2), y: view.y - shift * (top - height / 2) });
  };
  const pointer = (event) => {
    const corner = area.getBoundingClientRect();
    return [event.clientX - corner.left, event.clientY - corner.top];
  };
  const keys = {
    "+": () => zoomBy(ZOOM_STEP),
    "=": () => zoomBy(ZOOM_STEP),
    "-": () => zoomBy(1 / ZOOM_STEP),
    ArrowLeft: () => pan(KEY_PAN, 0),
    ArrowRight: () => pan(-KEY_PAN, 0),
    ArrowUp: () => pan(0, KEY_PAN),
    ArrowDown: () => pan(0, -KEY_PAN),
  };

  area.addEventListener("keydown", (event) => {
    if (event.key in keys && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      keys[event.key]();
    }
  });
  // Until the drawing has the focus, the wheel scrolls the page.
  area.addEventListener("wheel", (event) => {
    if (event.ctrlKey || document.activeElement === area) {
      event.preventDefault();
      zoomBy(ZOOM_STEP ** (-Math.max(-100, Math.min(100, event.deltaY)) / 100), pointer(event));
    }
  });
  area.addEventListener("pointerdown", (event) => {
    dragged = pointer(event);
    area.setPointerCapture(event.pointerId);
  });
  area.addEventListener("pointermove", (event) => {
    if (area.hasPointerCapture(event.pointerId)) {
      const at = pointer(event);
      pan(at[0] - dragged[0], at[1] - dragged[1]);
      dragged = at;
    }
  });
  const sizes = new ResizeObserver(() => {
    if (!area.isConnected) return sizes.disconnect();
    [width, height] = [area.clientWidth, area.clientHeight];
    moved();
  });
  sizes.observe(area);

  return {
    pointer,
    zoomBy,
    zoom: () => view.zoom,
    reset: () => look(whole),
    centre: ({ x, y }) => look(view.zoom === 1 ? whole : { ...view, x, y }),
    pixel: ({ x, y }) => [width / 2 + scale(view.zoom) * (x - view.x), height / 2 - scale(view.zoom) * (y - view.y)],
  };
}
