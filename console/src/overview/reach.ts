import type { DeviceTotals } from "../api/messages";

/** The least and the most power that a dispatch could reach now. */
export function reachOf(devices: DeviceTotals): { leastKw: number; mostKw: number } {
  const nowKw = devices.commandedPowerKw + devices.assumedPowerKw;
  return { leastKw: nowKw - devices.roomDownKw, mostKw: nowKw + devices.roomUpKw };
}
