import type { PowerRange } from "../api/messages";
import { power, withoutResidue } from "./format";

/** What the fleet may really be drawing, in words. Null when it is known to be the power counted. */
export function realPower({ minPowerKw, maxPowerKw }: PowerRange, countedKw: number): string | null {
  if (minPowerKw === undefined || maxPowerKw === undefined) {
    return null;
  }

  if (withoutResidue(maxPowerKw - minPowerKw) !== 0) {
    return `${power(minPowerKw, 4)} to ${power(maxPowerKw, 4)}`;
  }

  return withoutResidue(minPowerKw - countedKw) === 0 ? null : power(minPowerKw, 4);
}
