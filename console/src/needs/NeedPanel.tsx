import { explain, withQuery } from "../api/client";
import type { NeedPage, NeedTotals } from "../api/messages";
import { usePoll } from "../api/usePoll";
import type { Controls } from "../app/controls";
import { Fault } from "../parts/Fault";
import { count } from "../parts/format";
import { Pager, usePaging } from "../parts/Pager";
import { Panel } from "../parts/Panel";
import { useSettled } from "../parts/useSettled";
import { NeedTable } from "./NeedTable";

export interface NeedQuery {
  search: string;
  filter: "" | "AtRisk" | "Attention";
}

export const allNeeds: NeedQuery = { search: "", filter: "" };

const pageSize = 10;

interface Props {
  totals: NeedTotals;
  nowMs: number;
  query: NeedQuery;
  onQuery: (query: NeedQuery) => void;
  controls: Controls;
}

/** Needs and stores, those at risk first. The agents are asked only about the page that is shown. */
export function NeedPanel({ totals: { windows }, nowMs, query, onQuery, controls }: Props) {
  const asked = { search: useSettled(query.search.trim()), filter: query.filter };
  const paging = usePaging(JSON.stringify(asked));
  const path = withQuery("needs", { ...asked, pageSize, pageToken: paging.token });
  const { data: page, error } = usePoll<NeedPage>(controls.stale ? null : path, controls.revision);
  const needs = page?.needs ?? [];

  const first = paging.number * pageSize;
  const summary = page?.needs.length ? `${count(first + 1)}–${count(first + needs.length)} of ${count(page.totalSize)}` : "";
  const counts = { open: windows.openCount, met: windows.metCount, missed: windows.missedCount };
  const note = Object.entries(counts)
    .filter(([, number]) => Number(number) > 0)
    .map(([name, number]) => `${count(Number(number))} ${name}`)
    .join(" · ");
  const tools = (
    <>
      <input
        type="search"
        aria-label="Search needs"
        placeholder="Device or agent"
        maxLength={256}
        value={query.search}
        onInput={(event) => onQuery({ ...query, search: event.currentTarget.value })}
      />
      <select
        aria-label="Needs to list"
        value={query.filter}
        onChange={(event) => onQuery({ ...query, filter: event.currentTarget.value as NeedQuery["filter"] })}
      >
        <option value="">All</option>
        <option value="AtRisk">At risk</option>
        <option value="Attention">At risk, missed or stale</option>
      </select>
    </>
  );
  return (
    <Panel id="needs" title="Needs" note={note} tools={tools}>
      <Fault text={error && !controls.stale ? explain(error) : null} />
      <NeedTable needs={needs} nowMs={nowMs} />
      {page?.needs.length === 0 && <p class="empty">No need matches.</p>}
      <Pager paging={paging} nextToken={page?.nextPageToken ?? ""} summary={summary} />
    </Panel>
  );
}
