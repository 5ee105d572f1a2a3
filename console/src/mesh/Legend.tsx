import type { DeviceTotals } from "../api/messages";
import { count } from "../parts/format";
import { Icon } from "../parts/Icon";

/** The key to the picture, which also counts the whole fleet. */
export function Legend({ devices }: { devices: DeviceTotals }) {
  const entries = [
    { sign: <i class="lamp on" />, name: "on", total: devices.onCount },
    { sign: <i class="lamp off" />, name: "off", total: devices.count - devices.onCount - devices.missingCount },
    { sign: <Icon name="lock" size={14} />, name: "locked", total: devices.lockedCount },
    { sign: <Icon name="pin" size={14} />, name: "overridden", total: devices.overriddenCount },
    { sign: <Icon name="alarm" size={14} />, name: "at fault", total: devices.relayFaultCount, grave: true },
    { sign: <Icon name="cross" size={14} />, name: "missing", total: devices.missingCount, grave: true },
  ];
  return (
    <ul class="legend">
      {entries.map(({ sign, name, total, grave }) => (
        <li key={name} class={grave && total > 0 ? "grave" : ""}>
          {sign} <b>{count(total)}</b> {name}
        </li>
      ))}
    </ul>
  );
}
