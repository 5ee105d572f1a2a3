import type { Sample } from "../api/views";

const maxSamples = 4_000;

/** The new samples replace whatever was known from their first time on. */
export function appendSamples(known: Sample[], fresh: Sample[]): Sample[] {
  const first = fresh[0];
  return first ? [...known.filter((sample) => sample.timeMs < first.timeMs), ...fresh].slice(-maxSamples) : known;
}

/** Ends the lines where the dispatcher was last heard, so that they do not bridge an outage. */
export function markGap(known: Sample[], timeMs: number): Sample[] {
  return known.at(-1)?.powerKw === null ? known : [...known, { timeMs: timeMs + 1, targetKw: null, powerKw: null }];
}

/** Times in seconds, targets and powers for a stepped plot. Each value is carried to the window's edges and up to a gap. */
export function columns(samples: Sample[], fromMs: number, toMs: number): [number[], (number | null)[], (number | null)[]] {
  const before = samples.findLast((sample) => sample.timeMs <= fromMs);
  const inside = samples.filter((sample) => sample.timeMs > fromMs && sample.timeMs <= toMs);
  const steps = before ? [{ ...before, timeMs: fromMs }, ...inside] : inside;
  const points = steps.flatMap((step, index) => {
    const next = steps[index + 1];
    const endMs = next ? next.timeMs - 1 : toMs;
    return (!next || next.targetKw === null) && endMs > step.timeMs ? [step, { ...step, timeMs: endMs }] : [step];
  });
  return [points.map((point) => point.timeMs / 1000), points.map((point) => point.targetKw), points.map((point) => point.powerKw)];
}
