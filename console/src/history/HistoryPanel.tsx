import { useRef, useState } from "preact/hooks";
import { explain, withQuery } from "../api/client";
import type { HistoryPage } from "../api/messages";
import { usePoll } from "../api/usePoll";
import type { Controls } from "../app/controls";
import { Fault } from "../parts/Fault";
import { aligned, moment, powerUnit } from "../parts/format";
import { Pager, usePaging } from "../parts/Pager";
import { Panel } from "../parts/Panel";
import { Tag } from "../parts/Tag";
import { verdictOf } from "./verdict";

interface Props {
  shownId: string | null;
  onOpen: (id: string) => void;
  controls: Controls;
}

export function HistoryPanel({ shownId, onOpen, controls }: Props) {
  const paging = usePaging();
  const path = withQuery("dispatches", { pageSize: 12, pageToken: paging.token });
  const { data, error } = usePoll<HistoryPage>(controls.stale ? null : path, controls.revision);

  // Rows that move under the pointer cannot be clicked.
  const [held, setHeld] = useState(false);
  const shown = useRef(data);
  shown.current = held ? shown.current : data;
  const records = shown.current?.dispatches ?? [];

  const largest = (values: number[]) => Math.max(0, ...values.map(Math.abs));
  const largestKw = largest(records.map((record) => record.outcome?.powerKw ?? record.settings.targetKw));
  const largestCost = largest(records.map((record) => record.outcome?.cost ?? 0));
  const unit = powerUnit(largestKw);
  const inUnit = (powerKw?: number) => aligned(powerKw === undefined ? null : powerKw / unit.kw, largestKw / unit.kw, 4);
  return (
    <Panel id="history" title="History" note={held ? "Paused under the pointer" : `Powers in ${unit.name}`}>
      <Fault text={error && !controls.stale ? explain(error) : null} />
      <table>
        <thead>
          <tr>
            <th>Time</th>
            <th class="number">Target</th>
            <th class="number">Power</th>
            <th class="number wide-only">Cost</th>
            <th class="state">Result</th>
          </tr>
        </thead>
        <tbody onPointerEnter={(event) => setHeld(event.pointerType === "mouse")} onPointerLeave={() => setHeld(false)}>
          {records.map((record) => (
            <tr key={record.id} aria-current={record.id === shownId} onClick={() => onOpen(record.id)}>
              <th scope="row">
                <button type="button" class="link" aria-label={`Open the dispatch of ${moment(record.createTime)}`}>
                  {moment(record.createTime)}
                </button>
              </th>
              <td class="number">{inUnit(record.settings.targetKw)}</td>
              <td class="number">{inUnit(record.outcome?.powerKw)}</td>
              <td class="number wide-only">{aligned(record.outcome?.cost, largestCost)}</td>
              <td class="state">
                <Tag {...verdictOf(record)} />
                {record.heldAlone && <span class="note"> then held alone</span>}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {data?.dispatches.length === 0 && <p class="empty">No dispatch yet.</p>}
      <Pager
        paging={paging}
        nextToken={data?.nextPageToken ?? ""}
        summary={paging.number === 0 ? "Newest first" : `Page ${paging.number + 1}`}
      />
    </Panel>
  );
}
