import type { CircuitStatus } from "../api/messages";
import { count, power } from "../parts/format";
import { Tag } from "../parts/Tag";
import { indentsOf, shareOfLimit } from "./load";

interface Props {
  circuits: CircuitStatus[];
  /** False for the results of a search, which are not each other's parents. */
  isTree: boolean;
  onOpen: (id: string) => void;
  onDevices: (id: string) => void;
}

export function CircuitTable({ circuits, isTree, onOpen, onDevices }: Props) {
  const indents = indentsOf(circuits.map(({ depth }) => (isTree ? depth : 0)));
  return (
    <table>
      <thead>
        <tr>
          <th class="level wide-only">Level</th>
          <th>Circuit</th>
          <th class="number">Load</th>
          <th class="number limit">Limit</th>
          <th class="used">Used</th>
          <th class="number wide-only">Base</th>
          <th class="number wide-only">Devices</th>
        </tr>
      </thead>
      <tbody>
        {circuits.map((status, index) => {
          const { id, maxKw, minKw } = status.circuit;
          return (
            <tr key={id}>
              <td class="level wide-only note">{count(status.depth)}</td>
              <th scope="row">
                <div class={indents[index] ? "branch fed" : "branch"} style={{ "--indent": indents[index] }}>
                  <button type="button" class="link" title={`Show only ${id} and what it feeds`} onClick={() => onOpen(id)}>
                    <bdi>{id}</bdi>
                  </button>
                  {status.overloaded && <Tag tone="alarm" icon="alarm" text="Overloaded" />}
                  {status.meterStale && <Tag tone="warning" icon="warning" text="Stale meter" />}
                  {status.waitingCount > 0 && <Tag icon="clock" text={`${count(status.waitingCount)} waiting`} />}
                </div>
              </th>
              <td class="number">{power(status.loadKw, 4)}</td>
              <td class="number limit">{(minKw === undefined ? "" : `${power(minKw, 4)} to `) + power(maxKw, 4)}</td>
              <td class="used">
                <LoadBar status={status} />
              </td>
              <td class="number wide-only">{power(status.totalBaseKw, 4)}</td>
              <td class="number wide-only">
                {status.deviceCount > 0 && (
                  <button type="button" class="link" aria-label={`Show the devices on ${id}`} onClick={() => onDevices(id)}>
                    {count(status.deviceCount)}
                  </button>
                )}
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

function LoadBar({ status }: { status: CircuitStatus }) {
  const share = shareOfLimit(status);
  return (
    <div class={status.overloaded ? "load-bar over" : "load-bar"}>
      <span class="wide-only">
        <i style={{ width: `${status.overloaded ? 100 : 100 * Math.min(1, share ?? 0)}%` }} />
      </span>
      <b>{share === null ? "–" : `${count(Math.round(100 * share))}%`}</b>
    </div>
  );
}
