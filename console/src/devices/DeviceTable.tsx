import type { DeviceStatus } from "../api/messages";
import { aligned, powerUnit } from "../parts/format";
import { Tag } from "../parts/Tag";
import { conditionsOf, needsPerson, stateOf } from "./conditions";

const stateNames = { on: "On", off: "Off", unknown: "Unknown" };

interface Props {
  devices: DeviceStatus[];
  barred: boolean;
  onOverride: (device: DeviceStatus) => void;
  onClearFault: (device: DeviceStatus) => void;
}

export function DeviceTable({ devices, barred, onOverride, onClearFault }: Props) {
  const largestKw = Math.max(0, ...devices.map((device) => Math.abs(device.powerKw)));
  const unit = powerUnit(largestKw);
  const shown = (powerKw?: number) => aligned(powerKw === undefined ? null : powerKw / unit.kw, largestKw / unit.kw, 4);
  const measures = devices.some((device) => device.measuredPowerKw !== undefined);
  const draws = devices.some((device) => device.drawPowerKw !== undefined);
  const wired = devices.some((device) => device.circuit !== "");
  return (
    <table>
      <thead>
        <tr>
          <th>Device</th>
          <th class="wide-only">Agent</th>
          {wired && <th class="wide-only">Circuit</th>}
          <th class="number">{unit.name}</th>
          {draws && <th class="number wide-only">When on</th>}
          {measures && <th class="number wide-only">Measured</th>}
          <th class="state">State</th>
          <th class="action">
            <span class="unseen">Action</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {devices.map((device) => (
          <tr key={device.id}>
            <th scope="row" title={device.id}>
              <bdi>{device.id}</bdi>
            </th>
            <td class="wide-only note" title={device.agent}>
              <bdi>{device.agent}</bdi>
            </td>
            {wired && (
              <td class="wide-only note" title={device.circuit}>
                <bdi>{device.circuit}</bdi>
              </td>
            )}
            <td class="number">{shown(device.powerKw)}</td>
            {draws && <td class="number wide-only">{shown(device.drawPowerKw)}</td>}
            {measures && <td class="number wide-only">{shown(device.measuredPowerKw)}</td>}
            <td class="state">
              <div>
                <span class={`switch ${stateOf(device)}`}>
                  <i class={`lamp ${stateOf(device)}`} />
                  {stateNames[stateOf(device)]}
                </span>
                {conditionsOf(device).map((condition) => (
                  <Tag key={condition.icon} {...condition} />
                ))}
              </div>
              {device.relayAdvice && !device.missing && (
                <small class="advice">
                  <bdi>{device.relayAdvice}</bdi>
                </small>
              )}
            </td>
            <td class="action">
              {needsPerson(device) ? (
                <button
                  type="button"
                  class="link"
                  aria-label={`Clear the fault of ${device.id}`}
                  disabled={barred || device.missing}
                  onClick={() => onClearFault(device)}
                >
                  Clear…
                </button>
              ) : (
                <button
                  type="button"
                  class="link"
                  aria-label={`Override ${device.id}`}
                  disabled={barred || device.missing}
                  onClick={() => onOverride(device)}
                >
                  Override…
                </button>
              )}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
