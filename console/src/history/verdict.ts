import type { DispatchRecord, DispatchState } from "../api/messages";
import type { TagProps } from "../parts/Tag";

const verdicts: Record<DispatchState, TagProps> = {
  DISPATCH_STATE_QUEUED: { icon: "clock", text: "Queued" },
  DISPATCH_STATE_RUNNING: { icon: "clock", text: "Running" },
  DISPATCH_STATE_COMMITTING: { icon: "clock", text: "Switching" },
  DISPATCH_STATE_COMPLETED: { icon: "check", text: "Done" },
  DISPATCH_STATE_FAILED: { tone: "alarm", icon: "alarm", text: "Failed" },
  DISPATCH_STATE_CANCELLED: { icon: "barred", text: "Cancelled" },
  DISPATCH_STATE_SUPERSEDED: { icon: "barred", text: "Superseded" },
  DISPATCH_STATE_INTERRUPTED: { tone: "warning", icon: "warning", text: "Interrupted" },
};

export function verdictOf({ state, settings, delivery }: DispatchRecord): TagProps {
  if (state !== "DISPATCH_STATE_COMPLETED") {
    return verdicts[state];
  }

  const partial = delivery !== undefined && delivery.missingCount + delivery.unacknowledgedCount > 0;
  return settings.dryRun
    ? { icon: "eye", text: "Preview" }
    : partial
      ? { tone: "warning", icon: "warning", text: "Partial" }
      : verdicts[state];
}
