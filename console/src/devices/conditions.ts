import type { DeviceStatus } from "../api/messages";
import { moment } from "../parts/format";
import type { TagProps } from "../parts/Tag";

const relayFaults = {
  RELAY_FAULT_OFFLINE: "Relay offline",
  RELAY_FAULT_UNCONFIRMED: "Not confirmed",
  RELAY_FAULT_NO_DRAW: "Draws nothing",
  RELAY_FAULT_TRIPPED: "Tripped",
  RELAY_FAULT_WELDED: "Welded",
};

/** What is special about a device, the gravest first. Of a missing one nothing else is known. */
export function conditionsOf(device: DeviceStatus): TagProps[] {
  if (device.missing) {
    return [{ tone: "alarm", icon: "cross", text: "Missing" }];
  }

  const until = device.overrideEndTime ? ` until ${moment(device.overrideEndTime).slice(0, -3)}` : "";
  const verb = device.circuitWait === "CIRCUIT_WAIT_UNSPECIFIED" ? "Kept" : "Wanted";
  const conditions: (TagProps | false)[] = [
    device.relayFault !== "RELAY_FAULT_UNSPECIFIED" && { tone: "alarm", icon: "alarm", text: relayFaults[device.relayFault] },
    device.circuitWait === "CIRCUIT_WAIT_BARRED" && { tone: "warning", icon: "warning", text: "No room" },
    device.circuitWait === "CIRCUIT_WAIT_QUEUED" && { icon: "clock", text: "Waits for room" },
    device.unavailable && { icon: "barred", text: "Unavailable" },
    device.mode === "DEVICE_MODE_ON" && { icon: "pin", text: `${verb} on${until}` },
    device.mode === "DEVICE_MODE_OFF" && { icon: "pin", text: `${verb} off${until}` },
    device.needHold === "NEED_HOLD_ON" && { icon: "up", text: "Need: must run" },
    device.needHold === "NEED_HOLD_OFF" && { icon: "down", text: "Need: rests" },
    device.locked && { icon: "lock", text: "Locked" },
  ];
  return conditions.filter((condition) => condition !== false);
}

export function needsPerson({ relayFault }: Pick<DeviceStatus, "relayFault">): boolean {
  return relayFault === "RELAY_FAULT_TRIPPED" || relayFault === "RELAY_FAULT_WELDED";
}

export function stateOf(device: DeviceStatus): "on" | "off" | "unknown" {
  return device.missing ? "unknown" : device.on ? "on" : "off";
}

/** How soon an override takes effect. */
export function whenItSwitches({
  unavailable,
  relayFault,
  locked,
  circuit,
}: Pick<DeviceStatus, "unavailable" | "relayFault" | "locked" | "circuit">): string {
  if (unavailable) {
    return "It cannot switch until it is available again.";
  }

  if (relayFault === "RELAY_FAULT_OFFLINE" || relayFault === "RELAY_FAULT_UNCONFIRMED" || needsPerson({ relayFault })) {
    return "It cannot switch while its relay is at fault.";
  }

  if (locked) {
    return "Its minimum time runs out before it switches.";
  }

  return circuit === "" ? "An override switches it at once." : "An override switches it as soon as its circuits have room.";
}
