import type { Live } from "../api/views";
import { reachOf } from "../overview/reach";
import { power } from "../parts/format";

/** Where the delivered power and a target lie between the least and the most that the fleet can do. */
export function ReachBar({ live, targetKw }: { live: Live; targetKw: number | undefined }) {
  const { leastKw, mostKw } = reachOf(live.status.devices);
  const place = (powerKw: number) => `${100 * Math.min(1, Math.max(0, (powerKw - leastKw) / (mostKw - leastKw) || 0))}%`;
  return (
    <div class="reach">
      <div class="track" aria-hidden="true">
        <i class="filled" style={{ width: place(live.deliveredKw) }} />
        {targetKw !== undefined && <i class="needle" style={{ left: place(targetKw) }} />}
      </div>
      <p class="note">
        <span>{power(leastKw, 4)}</span> <span>within reach</span> <span>{power(mostKw, 4)}</span>
      </p>
    </div>
  );
}
