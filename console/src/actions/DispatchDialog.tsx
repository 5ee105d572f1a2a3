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

const holds = [
  { seconds: 0, label: "Not at all" },
  { seconds: 900, label: "For 15 minutes" },
  { seconds: 3600, label: "For 1 hour" },
  { seconds: 8 * 3600, label: "For 8 hours" },
  { seconds: 24 * 3600, label: "For 24 hours" },
];

export function DispatchDialog({ targetKw, preview, live, barred, onDone, onClose }: Props) {
  // One name for every try at the same dispatch, so that trying again after a lost answer cannot dispatch twice.
  const [dialogId] = useState(() => crypto.randomUUID());
  const [holdSeconds, setHoldSeconds] = useState(0);
  const requestId = `console-${dialogId}-${holdSeconds}`;
  const { leastKw, mostKw } = reachOf(live.status.devices);
  const outOfReach = withoutResidue(targetKw - mostKw) > 0 || withoutResidue(targetKw - leastKw) < 0;
  const switches = preview?.settings.targetKw === targetKw ? preview.delivery?.switchCount : undefined;
  const dispatch = async () => onDone(await send<DispatchRecord>("dispatches", { targetKw, requestId, holdSeconds }));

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
      <label>
        Keep it as the fleet changes
        <select value={holdSeconds} onChange={(event) => setHoldSeconds(Number(event.currentTarget.value))}>
          {holds.map((hold) => (
            <option key={hold.seconds} value={hold.seconds}>
              {hold.label}
            </option>
          ))}
        </select>
      </label>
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
