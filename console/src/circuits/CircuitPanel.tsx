import { explain, withQuery } from "../api/client";
import type { CircuitPage, CircuitTotals } from "../api/messages";
import { usePoll } from "../api/usePoll";
import type { Controls } from "../app/controls";
import { Chip } from "../parts/Chip";
import { Fault } from "../parts/Fault";
import { count } from "../parts/format";
import { Icon } from "../parts/Icon";
import { Pager, usePaging } from "../parts/Pager";
import { Panel } from "../parts/Panel";
import { useSettled } from "../parts/useSettled";
import { CircuitTable } from "./CircuitTable";

const views = {
  all: { name: "All levels", query: {} },
  one: { name: "1 level", query: { levels: 1 } },
  two: { name: "2 levels", query: { levels: 2 } },
  three: { name: "3 levels", query: { levels: 3 } },
  attention: { name: "Needs attention", query: { filter: "Attention" } },
};

export interface CircuitQuery {
  search: string;
  view: keyof typeof views;
  /** Only this circuit and those below it. */
  within: string;
}

export const allCircuits: CircuitQuery = { search: "", view: "all", within: "" };

const pageSize = 10;

interface Props {
  totals: CircuitTotals;
  query: CircuitQuery;
  onQuery: (query: CircuitQuery) => void;
  onDevices: (circuit: string) => void;
  controls: Controls;
}

/** The tree, a page at a time, so that neither its size nor its depth weighs on the browser. */
export function CircuitPanel({ totals, query, onQuery, onDevices, controls }: Props) {
  const asked = { search: useSettled(query.search.trim()), within: query.within, ...views[query.view].query };
  const paging = usePaging(JSON.stringify(asked));
  const path = withQuery("circuits", { ...asked, pageSize, pageToken: paging.token });
  const { data: page, error } = usePoll<CircuitPage>(controls.stale ? null : path, controls.revision);
  const circuits = page?.circuits ?? [];

  const open = (within: string) => onQuery({ search: "", view: query.view === "attention" ? "all" : query.view, within });
  const parent = circuits.find(({ circuit }) => circuit.id === query.within)?.circuit.parent;
  const first = paging.number * pageSize;
  const summary = page?.circuits.length ? `${count(first + 1)}–${count(first + circuits.length)} of ${count(page.totalSize)}` : "";
  const tools = (
    <>
      {parent && (
        <button type="button" class="square" aria-label={`Go up to ${parent}`} title={`Go up to ${parent}`} onClick={() => open(parent)}>
          <Icon name="up" />
        </button>
      )}
      {query.within && <Chip name={query.within} onClear={() => onQuery({ ...query, within: "" })} />}
      <input
        type="search"
        aria-label="Search circuits"
        placeholder="Circuit"
        maxLength={256}
        value={query.search}
        onInput={(event) => onQuery({ ...query, search: event.currentTarget.value })}
      />
      <select
        aria-label="Circuits to list"
        value={query.view}
        onChange={(event) => onQuery({ ...query, view: event.currentTarget.value as CircuitQuery["view"] })}
      >
        {Object.entries(views).map(([view, { name }]) => (
          <option key={view} value={view}>
            {name}
          </option>
        ))}
      </select>
    </>
  );
  return (
    <Panel id="circuits" title="Circuits" note={`${count(totals.count)} in all`} tools={tools}>
      <Fault text={error && !controls.stale ? explain(error) : null} />
      <CircuitTable circuits={circuits} isTree={asked.search === "" && query.view !== "attention"} onOpen={open} onDevices={onDevices} />
      {page?.circuits.length === 0 && <p class="empty">No circuit matches.</p>}
      <Pager paging={paging} nextToken={page?.nextPageToken ?? ""} summary={summary} />
    </Panel>
  );
}
