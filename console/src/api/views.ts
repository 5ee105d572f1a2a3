// What services/NNNMesh.Dispatcher/WebConsole composes for the page alone.
import type { DeviceStatus, DispatchRecord, MeshStatus, Stage } from "./messages";

export interface Session {
  /** False on loopback without certificates, where nobody signs in. */
  secured: boolean;
  signedIn: boolean;
  caller: string | null;
  canOperate: boolean;
}

/** One agent or, in a very large mesh, a run of agents from `name` to `lastName`. */
export interface MeshNode {
  name: string;
  lastName: string;
  agents: number;
  lostAgents: number;
  devices: number;
  on: number;
  locked: number;
  overridden: number;
  faulty: number;
  missing: number;
  powerKw: number;
  /** Each device, when the fleet is small. */
  marks: DeviceStatus[];
}

export interface MeshPicture {
  nodes: MeshNode[];
  /** Between places in `nodes`. */
  links: { from: number; to: number; working: boolean; carried: boolean }[];
  grouped: boolean;
  linksLeftOut: boolean;
}

/** Holds until the next one. A null is a time without a target, or without a dispatcher. */
export interface Sample {
  timeMs: number;
  targetKw: number | null;
  powerKw: number | null;
}

export interface Score {
  score: number;
  precision: number;
  baseKw: number;
  rangeKw: number;
}

export interface Live {
  timeMs: number;
  status: MeshStatus;
  deliveredKw: number;
  mesh: MeshPicture;
  /** The first few of each. */
  lostAgents: { name: string; reason: string; isolated: boolean }[];
  faultyDevices: string[];
  /** The newest dispatch that was no preview, whatever became of it. */
  newest: DispatchRecord | null;
  samples: Sample[];
  score: Score | null;
}

export interface DispatchDetail {
  record: DispatchRecord;
  stages: Stage[];
}

export type ParsedTarget = { targetKw: number; fault: null } | { targetKw: null; fault: string };
