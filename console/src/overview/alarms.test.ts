import assert from "node:assert/strict";
import { test } from "node:test";
import type { DeviceTotals, DispatchRecord, MeshStatus } from "../api/messages";
import type { Live } from "../api/views";
import { alarmsOf } from "./alarms";

const delivery = { deviceCount: 10, switchCount: 1, unacknowledgedCount: 0, waitingCount: 0, missingCount: 0 };
const record: DispatchRecord = {
  id: "1",
  state: "DISPATCH_STATE_COMPLETED",
  reason: "",
  settings: { targetKw: 100, dryRun: false },
  caller: "",
  traceId: "",
  holdId: "",
  createTime: "",
  outcome: { targetKw: 100, cost: 1, lowerBound: 1, gap: 0, optimal: true, powerKw: 100, mismatchKw: 0, solveSeconds: 0 },
  urgency: 0,
  delivery,
  circuits: [],
};

/** The titles of the alarms of a sound mesh that delivers 100 of 200 kW, with some changes. */
function titles(status: Partial<MeshStatus> = {}, live: Partial<Live> = {}, totals: Partial<DeviceTotals> = {}): string[] {
  const counts = { count: 10, onCount: 5, lockedCount: 0, overriddenCount: 0, relayFaultCount: 0, missingCount: 0 };
  const devices = { ...counts, commandedPowerKw: 100, assumedPowerKw: 0, roomUpKw: 100, roomDownKw: 100, ...totals };
  const agents = { agentCount: 4, liveAgentCount: 4, isolatedAgentCount: 0, carriedLinkCount: 0 };
  return alarmsOf({
    timeMs: 0,
    status: {
      ...agents,
      devices,
      lastDispatch: record,
      underCommand: true,
      released: false,
      lateStepCount: 0,
      historyFault: "",
      version: "",
      ...status,
    },
    deliveredKw: 100,
    mesh: { nodes: [], links: [], grouped: false, linksLeftOut: false },
    lostAgents: [],
    faultyDevices: [],
    newest: record,
    samples: [],
    score: null,
    ...live,
  }).map((alarm) => alarm.title);
}

await test("a sound mesh raises nothing", () => {
  assert.deepEqual(titles(), []);
});

await test("each kind of trouble has its alarm, the gravest first", () => {
  const lastDispatch = { ...record, delivery: { ...delivery, unacknowledgedCount: 3 } };
  const status = {
    liveAgentCount: 1,
    isolatedAgentCount: 1,
    lateStepCount: 2,
    historyFault: "The disk is full.",
    signalScale: {},
    lastDispatch,
  };
  const score = { score: 0.7, precision: 0.7, baseKw: 100, rangeKw: 10 };
  assert.deepEqual(
    titles(status, { newest: { ...record, state: "DISPATCH_STATE_FAILED" }, deliveredKw: 89, score }, { relayFaultCount: 1 }),
    [
      "Dispatching has stopped",
      "The last dispatch did not complete",
      "2 agents missing",
      "1 agent isolated",
      "1 relay at fault",
      "3 devices did not acknowledge",
      "Off target",
      "Low score",
      "2 late steps",
    ],
  );
});

await test("circuits raise alarms of their own, and a device that waits is not one that was silent", () => {
  const loads = { totalBaseKw: 9, loadKw: 9, limitKw: 8, overloaded: true, meterStale: true };
  const fuse = { circuit: { id: "fuse", parent: "", maxKw: 8, meter: "m" }, depth: 1, ...loads, deviceCount: 0, waitingCount: 0 };
  const sound = { count: 5, overloadedCount: 0, staleMeterCount: 0, overloaded: [], staleMeters: [], fault: "" };
  const circuits = { count: 5, overloadedCount: 2, staleMeterCount: 1, overloaded: [fuse], staleMeters: [fuse], fault: "Two agents…" };
  const lastDispatch = { ...record, delivery: { ...delivery, unacknowledgedCount: 3, waitingCount: 3 } };
  assert.deepEqual(titles({ circuits: sound }), []);
  assert.deepEqual(titles({ circuits, lastDispatch }), [
    "2 circuits overloaded",
    "The agents' circuits do not agree",
    "3 devices kept waiting",
    "1 stale meter",
  ]);
});

await test("needs at risk and stale sensors raise alarms, and sound needs none", () => {
  const windows = { metCount: "4", missedCount: "0", openCount: "2" };
  const sound = { atRiskCount: 0, staleSensorCount: 0, atRisk: [], staleSensors: [], windows };
  const needs = { ...sound, atRiskCount: 2, staleSensorCount: 1, atRisk: ["car", "van"], staleSensors: ["tank"] };
  assert.deepEqual(titles({ needs: sound }), []);
  assert.deepEqual(titles({ needs }), ["2 needs at risk", "1 stale sensor"]);
});

await test("a small miss, a fleet that is still switching and a released fleet are not off target", () => {
  assert.deepEqual(titles({}, { deliveredKw: 91 }), []);
  assert.deepEqual(titles({ lastDispatch: { ...record, state: "DISPATCH_STATE_COMMITTING" } }, { deliveredKw: 0 }), []);
  assert.deepEqual(titles({ underCommand: false }, { deliveredKw: 0 }), []);
});
