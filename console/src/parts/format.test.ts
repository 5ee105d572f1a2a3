import assert from "node:assert/strict";
import { test } from "node:test";
import { aligned, figure, power, powerChange } from "./format";

await test("powers carry the unit that suits them", () => {
  const shown = [0.8, 9_999, 15_000, -2.5e7].map((powerKw) => power(powerKw).replace("\u00a0", " "));
  assert.deepEqual(shown, ["0.8 kW", "9,999 kW", "15 MW", "−25 GW"]);
});

await test("rounding residue is zero, without a sign", () => {
  assert.deepEqual([3e-13, -3e-13].map(powerChange), ["0\u00a0kW", "0\u00a0kW"]);
});

await test("a whole part is never rounded, and extremes stay short", () => {
  assert.deepEqual(
    [1234567.8, 1e30, 2.5e-9, -Infinity].map((value) => figure(value)),
    ["1,234,568", "1e30", "2.5e−9", "–"],
  );
});

await test("a column shares its decimals", () => {
  assert.deepEqual(
    [12.5, 3, -1e-9, 7135463.583].map((value) => aligned(value, 12.5)),
    ["12.500", "3.000", "0.000", "7,135,464"],
  );
});
