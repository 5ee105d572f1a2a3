import type { CircuitStatus } from "../api/messages";

/** The share of its limit that a circuit carries. Null where that means nothing: a limit of 0, or one on the other side. */
export function shareOfLimit({ loadKw, limitKw }: Pick<CircuitStatus, "loadKw" | "limitKw">): number | null {
  const share = loadKw / limitKw;
  return Number.isFinite(share) && share >= 0 ? share : null;
}

// Beyond this the level's number tells circuits apart, so that a long chain leaves room for their names.
const mostIndents = 9;

/** How far to indent each circuit of a page, counted from the highest on it. */
export function indentsOf(depths: number[]): number[] {
  const top = Math.min(...depths);
  return depths.map((depth) => Math.min(depth - top, mostIndents));
}
