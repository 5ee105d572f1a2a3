import assert from "node:assert/strict";
import { test } from "node:test";
import { realPower } from "./realPower";

await test("a power that is known, or of which a record says nothing, needs no words", () => {
  assert.equal(realPower({ minPowerKw: 50, maxPowerKw: 50 }, 50), null);
  assert.equal(realPower({}, 50), null);
});

await test("an open range gives both ends, and a known miss its one figure", () => {
  assert.equal(realPower({ minPowerKw: 50, maxPowerKw: 100 }, 50), "50\u00a0kW to 100\u00a0kW");
  assert.equal(realPower({ minPowerKw: 47, maxPowerKw: 47 }, 50), "47\u00a0kW");
});
