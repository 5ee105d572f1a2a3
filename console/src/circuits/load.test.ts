import assert from "node:assert/strict";
import { test } from "node:test";
import { indentsOf, shareOfLimit } from "./load";

await test("a load is set against the limit on its own side", () => {
  assert.equal(shareOfLimit({ loadKw: 6, limitKw: 4 }), 1.5);
  assert.equal(shareOfLimit({ loadKw: -3, limitKw: -4 }), 0.75);
  assert.equal(shareOfLimit({ loadKw: -3, limitKw: 4 }), null);
  assert.equal(shareOfLimit({ loadKw: 3, limitKw: 0 }), null);
});

await test("a page is indented from its highest circuit, and never far", () => {
  assert.deepEqual(indentsOf([9_998, 9_999, 10_000]), [0, 1, 2]);
  assert.deepEqual(indentsOf([10_000, 1, 2]), [9, 0, 1]);
});
