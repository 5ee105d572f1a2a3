import type { Size } from "../parts/useSize";

export interface Point {
  x: number;
  y: number;
}

export interface Layout {
  places: Point[];
  radius: number;
  /** The room for a name, or 0 where nodes stand too close for names. */
  labelWidth: number;
}

const maxLabelled = 12;

/** Even steps along an ellipse. Places depend only on the count, so nothing moves when an agent is lost or a link changes. */
export function ring(count: number, { width, height }: Size, largestRadius: number): Layout {
  const labelled = count <= maxLabelled;
  const roughStep = (Math.PI * (width + height - 160)) / 2 / count;
  const radius = Math.min(largestRadius, roughStep * (labelled ? 0.24 : 0.44));
  const across = width / 2 - (labelled ? Math.max(radius + 8, 48) : radius + 6);
  const down = height / 2 - radius - (labelled ? 24 : 6);
  const outline = Array.from({ length: 721 }, (_, step) => {
    const angle = (step * Math.PI) / 360 - (count === 2 ? Math.PI / 2 : 0);
    return { x: width / 2 + across * Math.sin(angle), y: height / 2 - down * Math.cos(angle) };
  });

  let length = 0;
  const walk = outline.map((point, step) => {
    const previous = outline[step - 1] ?? point;
    length += Math.hypot(point.x - previous.x, point.y - previous.y);
    return { point, length };
  });
  const centre = { x: width / 2, y: height / 2 };
  const placeOf = (index: number) => walk.find((stop) => stop.length >= (index * length) / count)?.point ?? centre;
  const places = count === 1 ? [centre] : Array.from({ length: count }, (_, index) => placeOf(index));
  return { places, radius, labelWidth: labelled ? Math.min(96, length / count - 6) : 0 };
}

/** Rows of equal cells, for groups of agents. */
export function grid(count: number, { width, height }: Size): Layout {
  const columns = Math.ceil(Math.sqrt((count * width) / height));
  const rows = Math.ceil(count / columns);
  const places = Array.from({ length: count }, (_, index) => ({
    x: (((index % columns) + 0.5) * width) / columns,
    y: ((Math.floor(index / columns) + 0.5) * height) / rows,
  }));
  return { places, radius: 0.42 * Math.min(width / columns, height / rows), labelWidth: 0 };
}

/** A link bows towards the centre, so that it does not pass behind a node that it has nothing to do with. */
export function chord(from: Point | undefined, to: Point | undefined, { width, height }: Size): string {
  if (!from || !to) {
    return "";
  }

  const pull = Math.min(0.8, (2 * Math.hypot(to.x - from.x, to.y - from.y)) / width);
  const bend = (one: number, other: number, centre: number) => ((one + other) / 2) * (1 - pull) + centre * pull;
  return `M${from.x} ${from.y}Q${bend(from.x, to.x, width / 2)} ${bend(from.y, to.y, height / 2)} ${to.x} ${to.y}`;
}
