import type { MeshNode } from "../api/views";
import { conditionsOf, stateOf } from "../devices/conditions";
import { count, power } from "../parts/format";

/** A node stands for its device when it has just one. */
export function nameOf(node: MeshNode): string {
  return node.agents > 1 ? `${node.name} to ${node.lastName}` : node.devices === 1 ? (node.marks[0]?.id ?? node.name) : node.name;
}

/** All that a node's shapes say, in words. */
export function describe(node: MeshNode): string {
  const [device] = node.marks;
  if (device && node.devices === 1) {
    const conditions = conditionsOf(device).map((condition) => condition.text.toLowerCase());
    return [stateOf(device), power(device.powerKw), ...conditions, `at ${node.name}`].join(", ");
  }

  const counts = { locked: node.locked, overridden: node.overridden, "at fault": node.faulty, missing: node.missing };
  return [
    ...(node.agents > 1 ? [count(node.agents, "agent")] : []),
    `${count(node.on)} of ${count(node.devices)} on`,
    power(node.powerKw),
    ...Object.entries(counts).flatMap(([condition, devices]) => (devices > 0 ? [`${count(devices)} ${condition}`] : [])),
  ].join(", ");
}
