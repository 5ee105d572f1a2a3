import assert from "node:assert/strict";
import { test } from "node:test";
import { amountText, placeOf, sharesOf } from "./progress";

await test("a bar never runs past its ends, nor divides by a cleared window's nothing", () => {
  const shares = (amount: number, done: number, reachable: number) =>
    sharesOf({ amount: { runSeconds: amount }, done: { runSeconds: done }, reachable: { runSeconds: reachable } });
  assert.deepEqual(shares(100, 25, 50), { done: 0.25, reachable: 0.5 });
  assert.deepEqual(shares(100, 130, 130), { done: 1, reachable: 1 });
  assert.deepEqual(shares(0, 0, 0), { done: 0, reachable: 0 });
});

await test("a reading outside the band lies beyond its mark", () => {
  const freezer = { low: -22, high: -18 };
  assert.equal(placeOf(freezer, -20), 0.5);
  assert.ok(placeOf(freezer, -17.5) > placeOf(freezer, -18));
  assert.equal(placeOf(freezer, -100), 0);
});

await test("an amount keeps its measure", () => {
  assert.equal(amountText({ energyKwh: 0.00001 }), "0\u00a0kWh");
  assert.equal(amountText({ runSeconds: 1800 }), "30 min");
  assert.equal(amountText({ runSeconds: 9000 }), "2.5 h");
});
