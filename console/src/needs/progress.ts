import type { NeedAmount, NeedStatus, StoreStatus, WindowStatus } from "../api/messages";
import { figure } from "../parts/format";
import type { TagProps } from "../parts/Tag";

/** A store's bar shows this share of its band beyond each mark, so that a reading outside it can be seen. */
const margin = 0.25;

const obstacles = {
  NEED_OBSTACLE_UNSPECIFIED: "too little time",
  NEED_OBSTACLE_OWNER: "kept off",
  NEED_OBSTACLE_UNAVAILABLE: "unavailable",
  NEED_OBSTACLE_RELAY: "relay at fault",
  NEED_OBSTACLE_CIRCUIT: "no room",
};

const sizeOf = (amount: NeedAmount) => amount.energyKwh ?? amount.runSeconds ?? 0;
const clamped = (share: number) => Math.min(1, Math.max(0, share));

export function amountText(amount: NeedAmount): string {
  const size = sizeOf(amount);
  if (amount.energyKwh !== undefined) {
    return `${figure(Math.round(size * 100) / 100, 3)}\u00a0kWh`;
  }

  return size < 120 ? `${Math.round(size)} s` : size < 7200 ? `${Math.round(size / 60)} min` : `${figure(size / 3600, 3)} h`;
}

/** The shares of its amount that a window has had, and can still come to. */
export function sharesOf({ amount, done, reachable }: Pick<WindowStatus, "amount" | "done" | "reachable">) {
  const shareOf = (part: NeedAmount) => (sizeOf(amount) > 0 ? clamped(sizeOf(part) / sizeOf(amount)) : 0);
  return { done: shareOf(done), reachable: shareOf(reachable) };
}

/** Where a value lies along a store's bar, from 0 to 1. */
export function placeOf({ low, high }: Pick<StoreStatus, "low" | "high">, value: number): number {
  return clamped(((value - low) / (high - low) + margin) / (1 + 2 * margin));
}

function stateOf({ state, hasStore, hold }: NeedStatus): TagProps | false {
  switch (state) {
    case "NEED_STATE_STALE":
      return { tone: "warning", icon: "warning", text: "Stale sensor" };
    case "NEED_STATE_MET":
      return { icon: "check", text: hasStore ? "Full" : "Met" };
    case "NEED_STATE_RUNNING":
      return { icon: "up", text: hold === "NEED_HOLD_ON" ? "Must run" : "Running" };
    case "NEED_STATE_WAITING":
      return { icon: "clock", text: "Waiting" };
    default:
      return false;
  }
}

/** How a need stands, the gravest first. */
export function tagsOf(need: NeedStatus): TagProps[] {
  const tags: (TagProps | false)[] = [
    need.atRisk ? { tone: "alarm", icon: "alarm", text: `At risk: ${obstacles[need.obstacle]}` } : stateOf(need),
    need.lastMissed && { tone: "warning", icon: "cross", text: "Missed the last" },
  ];
  return tags.filter((tag) => tag !== false);
}
