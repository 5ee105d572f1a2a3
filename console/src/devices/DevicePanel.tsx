import { useState } from "preact/hooks";
import { explain, withQuery } from "../api/client";
import type { DeviceFilter, DevicePage, DeviceStatus } from "../api/messages";
import { usePoll } from "../api/usePoll";
import type { Controls } from "../app/controls";
import { Chip } from "../parts/Chip";
import { Fault } from "../parts/Fault";
import { count } from "../parts/format";
import { Pager, usePaging } from "../parts/Pager";
import { Panel } from "../parts/Panel";
import { useSettled } from "../parts/useSettled";
import { ClearFaultDialog } from "./ClearFaultDialog";
import { DeviceTable } from "./DeviceTable";
import { OverrideDialog } from "./OverrideDialog";

export interface DeviceQuery {
  search: string;
  filter: DeviceFilter;
  agent: string;
  circuit: string;
}

export const allDevices: DeviceQuery = { search: "", filter: "", agent: "", circuit: "" };

const pageSize = 10;
const filterNames: Record<DeviceFilter, string> = {
  "": "All",
  On: "On",
  Off: "Off",
  Locked: "Locked",
  Overridden: "Overridden",
  Unavailable: "Unavailable",
  RelayFault: "Relay at fault",
  Waiting: "Held by a circuit",
  Missing: "Missing",
};

interface Props {
  query: DeviceQuery;
  onQuery: (query: DeviceQuery) => void;
  hasCircuits: boolean;
  controls: Controls;
}

export function DevicePanel({ query, onQuery, hasCircuits, controls }: Props) {
  const asked = { ...query, search: useSettled(query.search.trim()) };
  const paging = usePaging(JSON.stringify(asked));
  const path = withQuery("devices", { ...asked, pageSize, pageToken: paging.token });
  const { data: page, error } = usePoll<DevicePage>(controls.stale ? null : path, controls.revision);
  const [overriding, setOverriding] = useState<DeviceStatus | null>(null);
  const [clearing, setClearing] = useState<DeviceStatus | null>(null);

  const first = paging.number * pageSize;
  const summary = page?.devices.length ? `${count(first + 1)}–${count(first + page.devices.length)} of ${count(page.totalSize)}` : "";
  const filters = Object.entries(filterNames).filter(([filter]) => hasCircuits || filter !== "Waiting");
  const tools = (
    <>
      {query.agent && <Chip name={query.agent} onClear={() => onQuery({ ...query, agent: "" })} />}
      {query.circuit && <Chip name={query.circuit} onClear={() => onQuery({ ...query, circuit: "" })} />}
      <input
        type="search"
        aria-label="Search devices"
        placeholder="Device or agent"
        maxLength={256}
        value={query.search}
        onInput={(event) => onQuery({ ...query, search: event.currentTarget.value })}
      />
      <select
        aria-label="Show"
        value={query.filter}
        onChange={(event) => onQuery({ ...query, filter: event.currentTarget.value as DeviceFilter })}
      >
        {filters.map(([filter, name]) => (
          <option key={filter} value={filter}>
            {name}
          </option>
        ))}
      </select>
    </>
  );
  return (
    <Panel id="devices" title="Devices" tools={tools}>
      <Fault text={error && !controls.stale ? explain(error) : null} />
      <DeviceTable devices={page?.devices ?? []} barred={controls.barred !== null} onOverride={setOverriding} onClearFault={setClearing} />
      {page?.devices.length === 0 && <p class="empty">No device matches.</p>}
      <Pager paging={paging} nextToken={page?.nextPageToken ?? ""} summary={summary} />
      {overriding && <OverrideDialog device={overriding} controls={controls} onClose={() => setOverriding(null)} />}
      {clearing && <ClearFaultDialog device={clearing} controls={controls} onClose={() => setClearing(null)} />}
    </Panel>
  );
}
