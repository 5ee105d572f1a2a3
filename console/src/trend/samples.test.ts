import assert from "node:assert/strict";
import { test } from "node:test";
import { appendSamples, columns, markGap } from "./samples";

const at = (timeMs: number, powerKw: number) => ({ timeMs, targetKw: powerKw, powerKw });

await test("a value from before the window fills it to both edges", () => {
  assert.deepEqual(columns([at(0, 5)], 10_000, 20_000), [
    [10, 20],
    [5, 5],
    [5, 5],
  ]);
});

await test("an outage is a gap in both lines", () => {
  const samples = appendSamples(markGap([at(1_000, 5)], 3_000), [at(9_000, 7)]);
  assert.deepEqual(columns(samples, 0, 10_000), [
    [1, 3, 3.001, 9, 10],
    [5, 5, null, 7, 7],
    [5, 5, null, 7, 7],
  ]);
});

await test("a dispatcher that was only out of reach fills the gap", () => {
  const all = [at(1_000, 5), at(4_000, 6)];
  assert.deepEqual(appendSamples(markGap([at(1_000, 5)], 3_000), all), all);
});
