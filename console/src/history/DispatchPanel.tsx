import { useRef } from "preact/hooks";
import { explain, withQuery } from "../api/client";
import { usePoll } from "../api/usePoll";
import type { DispatchDetail } from "../api/views";
import type { Controls } from "../app/controls";
import { Facts } from "../parts/Facts";
import { Fault } from "../parts/Fault";
import { count, duration, moment, percent, power } from "../parts/format";
import { Panel } from "../parts/Panel";
import { realPower } from "../parts/realPower";
import { Tag } from "../parts/Tag";
import { BindingCircuits } from "./BindingCircuits";
import { costParts } from "./costs";
import { HeldAloneTable } from "./HeldAloneTable";
import { StageTable } from "./StageTable";
import { verdictOf } from "./verdict";

interface Props {
  id: string | null;
  /** Null while the panel already follows the newest dispatch. */
  onFollow: (() => void) | null;
  controls: Controls;
}

export function DispatchPanel({ id, onFollow, controls }: Props) {
  // Reading a dispatch of a large fleet is work for the dispatcher, so one that can no longer change is read once.
  const settledId = useRef<string | null>(null);
  const path = id === null || id === settledId.current || controls.stale ? null : withQuery("dispatch", { id });
  const polled = usePoll<DispatchDetail>(path, controls.revision);

  // A dispatcher that comes back without its history has no newest dispatch, whatever was read before.
  const { data, error } = id === null ? {} : polled;
  settledId.current =
    data?.record.state === "DISPATCH_STATE_COMPLETED" && !data.record.delivery?.unacknowledgedCount ? data.record.id : null;

  const tools = (
    <>
      {onFollow && (
        <button type="button" onClick={onFollow}>
          Follow the newest
        </button>
      )}
      {data && <Tag {...verdictOf(data.record)} />}
    </>
  );
  return (
    <Panel id="dispatch" title={onFollow ? "Dispatch" : "Newest dispatch"} note={data && moment(data.record.createTime)} tools={tools}>
      <Fault text={error && !controls.stale ? explain(error) : null} />
      {data ? <Detail {...data} /> : <p class="empty">A dispatch's stages appear here.</p>}
    </Panel>
  );
}

function Detail({ record, stages }: DispatchDetail) {
  const { outcome, effort, delivery } = record;
  const silentCount = delivery && delivery.unacknowledgedCount - delivery.waitingCount;
  const shortfalls = [
    record.reason,
    delivery?.missingCount && `${count(delivery.missingCount, "device")} missing.`,
    silentCount && `${count(silentCount, "device")} did not acknowledge.`,
    delivery?.waitingCount && `${count(delivery.waitingCount, "device")} kept waiting by a circuit.`,
  ].filter(Boolean);
  const range = outcome && delivery && record.state !== "DISPATCH_STATE_COMMITTING" && realPower(delivery, outcome.powerKw);
  const results = outcome &&
    effort &&
    delivery && {
      Power: power(outcome.powerKw),
      ...(range && { Really: range }),
      [record.settings.dryRun ? "Would switch" : "Switched"]: `${count(delivery.switchCount)} of ${count(delivery.deviceCount)}`,
      ...costParts(record),
      Gap: outcome.optimal ? "Optimal" : outcome.gap < 0 ? "No proof: the bound is above the cost" : percent(outcome.gap),
      Rounds: count(effort.rounds),
      Time: duration(outcome.solveSeconds),
    };
  return (
    <>
      <Facts facts={{ Target: power(record.settings.targetKw), ...results }} />
      {shortfalls.length > 0 && <p class="shortfalls">{shortfalls.join(" ")}</p>}
      {record.circuits.length > 0 && <BindingCircuits circuits={record.circuits} />}
      {record.heldAlone && <HeldAloneTable alone={record.heldAlone} />}
      {stages.length > 0 && <StageTable stages={stages} />}
      <footer class="identifiers note">
        <span>
          Id <code>{record.id}</code>
        </span>
        {record.traceId ? (
          <span>
            Trace <code>{record.traceId}</code>
          </span>
        ) : (
          <span title="Start the mesh with OTEL_EXPORTER_OTLP_ENDPOINT set to record traces.">Trace not recorded</span>
        )}
        <span>
          {record.holdId ? "Keeps the target of" : "By"} <bdi>{record.caller}</bdi>
        </span>
      </footer>
    </>
  );
}
