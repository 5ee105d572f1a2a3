import { send } from "../api/client";
import type { MeshStatus, Release } from "../api/messages";
import { Confirm } from "../parts/Confirm";
import { count, duration } from "../parts/format";

interface Props {
  status: MeshStatus;
  barred: string | null;
  onDone: (summary: string) => void;
  onClose: () => void;
}

export function ReleaseDialog({ status, barred, onDone, onClose }: Props) {
  const release = async () => {
    const { agentCount, missingAgentCount, staggerSeconds, historyFault } = await send<Release>("release");
    const missed = missingAgentCount > 0 ? ` ${count(missingAgentCount, "missing agent")} will follow later.` : "";
    const unstored = historyFault && ` A restart of the dispatcher would forget this. ${historyFault}`;
    onDone(`Released ${count(agentCount, "agent")}. The fallbacks apply over ${duration(staggerSeconds)}.${missed}${unstored}`);
  };

  return (
    <Confirm title="Release the whole fleet?" verb="Release" danger barred={barred} action={release} onClose={onClose}>
      <p>Each of the {count(status.devices.count, "device")} goes to its fallback (hold, on or off), at staggered times.</p>
      <p>Any signal that is being followed, or target that is being kept, is given up. The next dispatch takes the fleet back.</p>
    </Confirm>
  );
}
