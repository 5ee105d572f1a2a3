// The parts that the page reads of the messages in protos/nnnmesh/dispatch/v1, in their JSON form.

export interface Outcome {
  targetKw: number;
  cost: number;
  lowerBound: number;
  gap: number;
  optimal: boolean;
  powerKw: number;
  mismatchKw: number;
  solveSeconds: number;
}

export type DispatchState = `DISPATCH_STATE_${
  "QUEUED" | "RUNNING" | "COMMITTING" | "COMPLETED" | "FAILED" | "CANCELLED" | "SUPERSEDED" | "INTERRUPTED"}`;

/** What the fleet may really be drawing. A record that version 1.0 stored has neither end. */
export interface PowerRange {
  minPowerKw?: number;
  maxPowerKw?: number;
}

export interface DispatchRecord {
  id: string;
  state: DispatchState;
  reason: string;
  settings: { targetKw: number; dryRun: boolean };
  caller: string;
  traceId: string;
  /** Not empty when the dispatcher made it by itself, to keep a target. */
  holdId: string;
  createTime: string;
  outcome?: Outcome;
  /** The part of the outcome's cost that is needs' bids. The rest is money. */
  urgency: number;
  moneyCost?: number;
  effort?: { rounds: number };
  delivery?: PowerRange & {
    deviceCount: number;
    switchCount: number;
    unacknowledgedCount: number;
    waitingCount: number;
    missingCount: number;
  };
  /** Those that it exceeds, and then those that bind it. Lists of records leave them out. */
  circuits: CircuitUse[];
  heldAlone?: HeldAlone;
}

/** What the agents did after a dispatch, while they had no dispatcher. */
export interface HeldAlone {
  startTime: string;
  endTime: string;
  agentCount: number;
  switchCount: string;
  /** A cause that only a newer agent knows is a number. */
  switches: { time: string; deviceId: string; on: boolean; cause: string | number }[];
}

export interface CircuitUse {
  id: string;
  loadKw: number;
  limitKw: number;
  worthPerKw: number;
  exceeded: boolean;
}

export interface CircuitStatus {
  circuit: { id: string; parent: string; maxKw: number; minKw?: number; meter: string };
  depth: number;
  totalBaseKw: number;
  loadKw: number;
  /** The limit on the side that the load is on. */
  limitKw: number;
  overloaded: boolean;
  meterStale: boolean;
  deviceCount: number;
  waitingCount: number;
}

export interface CircuitTotals {
  count: number;
  overloadedCount: number;
  staleMeterCount: number;
  /** The first few of each. */
  overloaded: CircuitStatus[];
  staleMeters: CircuitStatus[];
  fault: string;
}

export interface CircuitPage {
  circuits: CircuitStatus[];
  nextPageToken: string;
  totalSize: number;
}

/** It has one of the two. */
export interface NeedAmount {
  energyKwh?: number;
  runSeconds?: number;
}

export interface WindowStatus {
  startTime: string;
  endTime: string;
  amount: NeedAmount;
  done: NeedAmount;
  reachable: NeedAmount;
  latestStartTime?: string;
}

export interface StoreStatus {
  low: number;
  high: number;
  reading?: number;
  readingAgeSeconds: number;
  stale: boolean;
}

export type NeedHold = `NEED_HOLD_${"UNSPECIFIED" | "ON" | "OFF"}`;

export interface NeedStatus {
  id: string;
  state: `NEED_STATE_${"NONE" | "WAITING" | "RUNNING" | "MET" | "SHORT" | "STALE"}`;
  atRisk: boolean;
  obstacle: `NEED_OBSTACLE_${"UNSPECIFIED" | "OWNER" | "UNAVAILABLE" | "RELAY" | "CIRCUIT"}`;
  lastMissed: boolean;
  hold: NeedHold;
  hasStore: boolean;
  answered: boolean;
  window?: WindowStatus;
  store?: StoreStatus;
}

export interface NeedTotals {
  atRiskCount: number;
  staleSensorCount: number;
  /** The first few of each. */
  atRisk: string[];
  staleSensors: string[];
  /** Protobuf's JSON spells these long numbers as strings. */
  windows: { metCount: string; missedCount: string; openCount: string };
  /** Each is absent for a day or more. */
  presentHoldSeconds?: number;
  upHoldSeconds?: number;
  downHoldSeconds?: number;
}

export interface NeedPage {
  needs: NeedStatus[];
  nextPageToken: string;
  totalSize: number;
}

export interface Stage {
  number: number;
  attempt: number;
  kind: `STAGE_KIND_${"SURVEY" | "ANNEAL" | "POLISH"}`;
  price: number;
  mismatchKw: number;
  cost: number;
  lowerBound: number;
}

export interface DeviceTotals extends PowerRange {
  count: number;
  onCount: number;
  lockedCount: number;
  overriddenCount: number;
  relayFaultCount: number;
  missingCount: number;
  commandedPowerKw: number;
  measuredPowerKw?: number;
  assumedPowerKw: number;
  roomUpKw: number;
  roomDownKw: number;
}

export interface MeshStatus {
  agentCount: number;
  liveAgentCount: number;
  isolatedAgentCount: number;
  devices: DeviceTotals;
  lastDispatch?: DispatchRecord;
  underCommand: boolean;
  released: boolean;
  /** Present while the dispatcher keeps a target. */
  carriedLinkCount: number;
  hold?: { endTime: string; keeperCount: number };
  lateStepCount: number;
  /** Present when the last dispatch was a step of a regulation signal. */
  signalScale?: object;
  /** Present when any agent has circuits. */
  circuits?: CircuitTotals;
  /** Present when any agent has needs or stores. */
  needs?: NeedTotals;
  historyFault: string;
  version: string;
}

export type DeviceMode = `DEVICE_MODE_${"AUTO" | "ON" | "OFF"}`;

export type DeviceFilter = "" | "On" | "Off" | "Locked" | "Overridden" | "Unavailable" | "RelayFault" | "Waiting" | "Missing";

export interface DeviceStatus {
  id: string;
  agent: string;
  powerKw: number;
  on: boolean;
  mode: DeviceMode;
  overrideEndTime?: string;
  locked: boolean;
  unavailable: boolean;
  missing: boolean;
  measuredPowerKw?: number;
  relayFault: `RELAY_FAULT_${"UNSPECIFIED" | "OFFLINE" | "UNCONFIRMED" | "NO_DRAW" | "TRIPPED" | "WELDED"}`;
  /** What its charger or gateway names as wrong, or which setting to check. Often empty. */
  relayAdvice: string;
  /** What dispatches count in place of the listed power. */
  drawPowerKw?: number;
  /** Empty for a device that is on none. */
  circuit: string;
  circuitWait: `CIRCUIT_WAIT_${"UNSPECIFIED" | "QUEUED" | "BARRED"}`;
  needHold: NeedHold;
}

export interface DevicePage {
  devices: DeviceStatus[];
  nextPageToken: string;
  totalSize: number;
}

export interface HistoryPage {
  dispatches: DispatchRecord[];
  nextPageToken: string;
}

export interface Release {
  agentCount: number;
  missingAgentCount: number;
  staggerSeconds: number;
  historyFault: string;
}
