import assert from "node:assert/strict";
import { test } from "node:test";
import { grid, ring } from "./layout";

await test("nodes stay inside the picture and apart, from a phone to a desk", () => {
  for (const size of [
    { width: 280, height: 320 },
    { width: 540, height: 340 },
    { width: 720, height: 340 },
  ]) {
    for (let count = 1; count <= 64; count++) {
      for (const { places, radius } of [ring(count, size, 38), grid(count, size)]) {
        assert.equal(places.length, count);
        places.forEach(({ x, y }, index) => {
          const where = `node ${index} of ${count} at width ${size.width}`;
          assert.ok(x >= radius && x <= size.width - radius && y >= radius && y <= size.height - radius, where);
          assert.ok(
            places.slice(0, index).every((other) => Math.hypot(other.x - x, other.y - y) >= 2 * radius),
            where,
          );
        });
      }
    }
  }
});
