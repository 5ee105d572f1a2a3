import { useState } from "preact/hooks";
import { send } from "../api/client";
import type { DispatchRecord } from "../api/messages";
import type { Live } from "../api/views";
import { reachOf } from "../overview/reach";
import { Confirm } from "../parts/Confirm";
import { Facts } from "../parts/Facts";
import { count, power, powerChange, withoutResidue } from "../parts/format";
import { Icon } from "../parts/Icon";

interface Props {
  targetKw: number;
  preview: DispatchRecord | undefined;
  live: Live;
  barred: string | null;
  onDone: (record: DispatchRecord) => void;
  onClose: () => void;
}

export function DispatchDialog({ targetKw, preview, live, barred, onDone, onClose }: Props) {
  // One name for every try from this dialog, so that trying again after a lost answer cannot dispatch twice.
  const [requestId] = useState(() => `console-${crypto.randomUUID()}`);
  const { leastKw, mostKw } = reachOf(live.status.devices);
  const outOfReach = withoutResidue(targetKw - mostKw) > 0 || withoutResidue(targetKw - leastKw) < 0;
  const switches = preview?.settings.targetKw === targetKw ? preview.delivery?.switchCount : undefined;
  const dispatch = async () => onDone(await send<DispatchRecord>("dispatches", { targetKw, requestId }));

  return (
    <Confirm title={`Dispatch ${power(targetKw, 9)}?`} verb="Dispatch" barred={barred} action={dispatch} onClose={onClose}>
      <p>This switches equipment now.</p>
      <Facts
        facts={{
          "Delivered now": power(live.deliveredKw),
          Change: powerChange(targetKw - live.deliveredKw),
          ...(switches === undefined ? {} : { "Preview switches": count(switches, "device") }),
        }}
      />
      {outOfReach && (
        <p class="notice warning">
          <Icon name="warning" size={18} />
          <span>
            <b>Out of reach</b>
            The fleet can give {power(leastKw)} to {power(mostKw)}, and will go to the nearer end. Check the unit.
          </span>
        </p>
      )}
    </Confirm>
  );
}
