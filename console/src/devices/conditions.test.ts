import assert from "node:assert/strict";
import { test } from "node:test";
import { whenItSwitches } from "./conditions";

await test("an override is promised at once only to a device that can switch", () => {
  const sound = { unavailable: false, relayFault: "RELAY_FAULT_UNSPECIFIED", locked: false, circuit: "" } as const;
  assert.match(whenItSwitches(sound), /at once/);
  assert.match(whenItSwitches({ ...sound, relayFault: "RELAY_FAULT_NO_DRAW" }), /at once/);
  assert.match(whenItSwitches({ ...sound, circuit: "garage" }), /circuits have room/);
  assert.match(whenItSwitches({ ...sound, locked: true }), /minimum time/);
  assert.match(whenItSwitches({ ...sound, unavailable: true }), /until it is available/);
  assert.match(whenItSwitches({ ...sound, relayFault: "RELAY_FAULT_OFFLINE" }), /relay is at fault/);
  assert.match(whenItSwitches({ ...sound, relayFault: "RELAY_FAULT_TRIPPED" }), /relay is at fault/);
  assert.match(whenItSwitches({ ...sound, relayFault: "RELAY_FAULT_UNCONFIRMED" }), /relay is at fault/);
});
