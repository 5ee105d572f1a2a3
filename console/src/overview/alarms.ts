import type { CircuitStatus, CircuitTotals, DeviceFilter, NeedTotals } from "../api/messages";
import type { Live } from "../api/views";
import { count, power, withoutResidue } from "../parts/format";
import { realPower } from "../parts/realPower";

export interface Alarm {
  key: string;
  tone: "alarm" | "warning";
  title: string;
  /** Agents, devices or circuits, as their owners named them. */
  names?: string[];
  /** How many there are, named or not. */
  total?: number;
  detail: string;
  filter?: DeviceFilter;
  dispatchId?: string;
  aboutCircuits?: boolean;
  aboutNeeds?: boolean;
}

// On/off devices seldom hit a target exactly. A real miss is this share of the target, or of the room when that is larger.
const offTargetShare = 0.05;
const passMark = 0.75;
const namesPerAlarm = 3;

function agentAlarms({ status, lostAgents, deliveredKw }: Live): Alarm[] {
  const { missingCount, assumedPowerKw } = status.devices;
  const missing = status.agentCount - status.liveAgentCount - status.isolatedAgentCount;
  const leftOut = `${count(missingCount, "device")} out of reach, assumed to give ${power(assumedPowerKw)}.`;
  const range = realPower(status.devices, deliveredKw);
  const doubt = range !== null && `The fleet really draws ${range}.`;
  const kinds = [
    { key: "missing", total: missing, agents: lostAgents.filter((agent) => !agent.isolated) },
    { key: "isolated", total: status.isolatedAgentCount, agents: lostAgents.filter((agent) => agent.isolated) },
  ];
  return kinds
    .filter(({ total }) => total > 0)
    .map(({ key, total, agents }, index) => ({
      key,
      tone: "alarm",
      title: `${count(total, "agent")} ${key}`,
      names: agents.map((agent) => agent.name),
      total,
      detail: [index === 0 && leftOut, index === 0 && doubt, key === "isolated" && agents[0]?.reason].filter(Boolean).join(" "),
      filter: "Missing",
    }));
}

function namesOf(circuits: CircuitStatus[]): string[] {
  return circuits.slice(0, namesPerAlarm).map(({ circuit }) => circuit.id);
}

function overloads({ overloaded, overloadedCount }: CircuitTotals): Alarm | false {
  const [worst] = overloaded;
  const subject = overloadedCount > 1 ? "The first" : "It";
  return (
    worst !== undefined && {
      key: "overloads",
      tone: "alarm",
      title: `${count(overloadedCount, "circuit")} overloaded`,
      names: namesOf(overloaded),
      total: overloadedCount,
      detail: `${subject} carries ${power(worst.loadKw)} against a limit of ${power(worst.limitKw)}.`,
      aboutCircuits: true,
    }
  );
}

function staleMeters({ staleMeters: stale, staleMeterCount }: CircuitTotals): Alarm | false {
  return (
    staleMeterCount > 0 && {
      key: "meters",
      tone: "warning",
      title: count(staleMeterCount, "stale meter"),
      names: namesOf(stale),
      total: staleMeterCount,
      detail: "The stated base load applies until a reading comes.",
      aboutCircuits: true,
    }
  );
}

function needsAtRisk({ atRisk, atRiskCount }: NeedTotals): Alarm | false {
  return (
    atRiskCount > 0 && {
      key: "needs",
      tone: "alarm",
      title: `${count(atRiskCount, "need")} at risk`,
      names: atRisk.slice(0, namesPerAlarm),
      total: atRiskCount,
      detail: "Too little time is left, or the device is kept from running.",
      aboutNeeds: true,
    }
  );
}

function staleSensors({ staleSensors: stale, staleSensorCount }: NeedTotals): Alarm | false {
  return (
    staleSensorCount > 0 && {
      key: "sensors",
      tone: "warning",
      title: count(staleSensorCount, "stale sensor"),
      names: stale.slice(0, namesPerAlarm),
      total: staleSensorCount,
      detail: "The device's fallback applies until a reading comes.",
      aboutNeeds: true,
    }
  );
}

function offTarget({ status, deliveredKw }: Live): Alarm | false {
  const { outcome, state } = (status.underCommand ? status.lastDispatch : undefined) ?? {};
  if (!outcome) {
    return false;
  }

  // While the agents are switching, only the decision itself can be judged.
  const missKw = withoutResidue(state === "DISPATCH_STATE_COMMITTING" ? outcome.mismatchKw : deliveredKw - outcome.targetKw);
  const scaleKw = Math.max(Math.abs(outcome.targetKw), status.devices.roomUpKw + status.devices.roomDownKw);
  const detail = `The fleet gives ${power(Math.abs(missKw), 3)} too ${missKw > 0 ? "much" : "little"}.`;
  return Math.abs(missKw) > offTargetShare * scaleKw && { key: "off-target", tone: "warning", title: "Off target", detail };
}

/** What needs attention, the gravest first. */
export function alarmsOf(live: Live): Alarm[] {
  const { status, newest, faultyDevices, score } = live;
  const { relayFaultCount } = status.devices;
  const last = status.underCommand ? status.lastDispatch : undefined;
  const { circuits, needs } = status;
  const { unacknowledgedCount = 0, waitingCount = 0 } = (last?.state === "DISPATCH_STATE_COMMITTING" ? undefined : last?.delivery) ?? {};
  const unacknowledged = unacknowledgedCount - waitingCount;
  const failed = newest?.state === "DISPATCH_STATE_FAILED" || newest?.state === "DISPATCH_STATE_INTERRUPTED";
  const alarms: (Alarm | false)[] = [
    circuits !== undefined && overloads(circuits),
    circuits !== undefined &&
      circuits.fault !== "" && { key: "circuits", tone: "alarm", title: "The agents' circuits do not agree", detail: circuits.fault },
    status.historyFault !== "" && { key: "history", tone: "alarm", title: "Dispatching has stopped", detail: status.historyFault },
    failed && { key: "failed", tone: "alarm", title: "The last dispatch did not complete", detail: newest.reason, dispatchId: newest.id },
    ...agentAlarms(live),
    relayFaultCount > 0 && {
      key: "relays",
      tone: "alarm",
      title: `${count(relayFaultCount, "relay")} at fault`,
      names: faultyDevices,
      total: relayFaultCount,
      detail: "Offline, not confirming or drawing nothing.",
      filter: "RelayFault",
    },
    needs !== undefined && needsAtRisk(needs),
    status.agentCount === 0 && { key: "empty", tone: "warning", title: "No agent has joined", detail: "There is nothing to dispatch yet." },
    unacknowledged > 0 && {
      key: "unacknowledged",
      tone: "warning",
      title: `${count(unacknowledged, "device")} did not acknowledge`,
      detail: "They may not follow the last dispatch.",
      dispatchId: last?.id,
    },
    waitingCount > 0 && {
      key: "waiting",
      tone: "warning",
      title: `${count(waitingCount, "device")} kept waiting`,
      detail: "A circuit had no room for them when the last dispatch ended.",
      filter: "Waiting",
    },
    circuits !== undefined && staleMeters(circuits),
    needs !== undefined && staleSensors(needs),
    offTarget(live),
    status.signalScale !== undefined &&
      score !== null &&
      score.score < passMark && {
        key: "score",
        tone: "warning",
        title: "Low score",
        detail: `Over the time shown it is below the pass mark of ${passMark}.`,
      },
    status.lateStepCount > 0 && {
      key: "late",
      tone: "warning",
      title: count(status.lateStepCount, "late step"),
      detail: "In the last 5 minutes: overtaken by the next target, failed, or slower than 2 s.",
    },
  ];
  return alarms.filter((alarm) => alarm !== false);
}
