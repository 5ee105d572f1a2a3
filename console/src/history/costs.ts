import type { DispatchRecord } from "../api/messages";
import { figure } from "../parts/format";

/** The two parts of a cost that holds needs' bids. Null for one that is all money. */
export function costParts({ urgency, moneyCost }: DispatchRecord): { Money: string; Urgency: string } | null {
  return urgency === 0 ? null : { Money: figure(moneyCost, 5), Urgency: figure(urgency, 5) };
}
