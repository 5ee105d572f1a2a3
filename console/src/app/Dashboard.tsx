import { useEffect, useRef, useState } from "preact/hooks";
import { ActionPanel } from "../actions/ActionPanel";
import { useLive } from "../api/useLive";
import type { Session } from "../api/views";
import { allCircuits, CircuitPanel } from "../circuits/CircuitPanel";
import { allDevices, DevicePanel, type DeviceQuery } from "../devices/DevicePanel";
import { DispatchPanel } from "../history/DispatchPanel";
import { HistoryPanel } from "../history/HistoryPanel";
import { MeshPanel } from "../mesh/MeshPanel";
import { allNeeds, NeedPanel } from "../needs/NeedPanel";
import { alarmsOf } from "../overview/alarms";
import { Attention } from "../overview/Attention";
import { Figures } from "../overview/Figures";
import { reveal } from "../parts/Panel";
import { TrendPanel } from "../trend/TrendPanel";
import { AlarmCount, ConnectionState, StaleBanner } from "./Connection";
import type { Controls } from "./controls";
import { Header } from "./Header";

interface Props {
  session: Session;
  onSignOut: () => void;
  onExpired: () => void;
}

export function Dashboard({ session, onSignOut, onExpired }: Props) {
  const [spanSeconds, setSpanSeconds] = useState(300);
  const [revision, setRevision] = useState(0);
  const [deviceQuery, setDeviceQuery] = useState(allDevices);
  const [circuitQuery, setCircuitQuery] = useState(allCircuits);
  const [needQuery, setNeedQuery] = useState(allNeeds);
  const [openedId, setOpenedId] = useState<string | null>(null);
  const feed = useLive(spanSeconds, revision, onExpired);
  const { live } = feed;
  const stale = feed.staleSeconds !== null;
  const alarms = live ? alarmsOf(live) : [];
  const controls: Controls = {
    stale,
    barred: !session.canOperate
      ? "A viewer can look, but not switch."
      : stale
        ? "Nothing can be switched until the dispatcher is back."
        : null,
    revision,
    refresh: () => setRevision((last) => last + 1),
  };

  // The tab's title carries the news to an operator who is looking at something else.
  const title = stale ? "Stale · NNNMesh" : alarms.length > 0 ? `(${alarms.length}) Attention · NNNMesh` : "NNNMesh";
  useEffect(() => {
    document.title = title;
    return () => void (document.title = "Not live · NNNMesh");
  }, [title]);

  // The routes may change with the version, so a page that outlives an upgrade loads itself again.
  const version = live?.status.version;
  const firstVersion = useRef(version);
  useEffect(() => {
    firstVersion.current ??= version;
    if (version !== firstVersion.current) {
      location.reload();
    }
  }, [version]);

  const showDevices = (query: Partial<DeviceQuery>) => {
    setDeviceQuery({ ...allDevices, ...query });
    reveal("devices");
  };
  const showTroubledCircuits = () => {
    setCircuitQuery({ ...allCircuits, view: "attention" });
    reveal("circuits");
  };
  const showTroubledNeeds = () => {
    setNeedQuery({ ...allNeeds, filter: "Attention" });
    reveal("needs");
  };
  const openDispatch = (id: string) => {
    setOpenedId(id);
    reveal("dispatch");
  };
  const account = session.secured && (
    <>
      <bdi class="note caller">{session.caller}</bdi>
      <button type="button" class="quiet" disabled={stale} onClick={onSignOut}>
        Sign out
      </button>
    </>
  );
  const shownId = openedId ?? live?.newest?.id ?? null;

  return (
    <>
      <div class="top">
        <Header
          state={
            <>
              <ConnectionState feed={feed} />
              {!stale && <AlarmCount alarms={alarms} />}
            </>
          }
          account={account}
        />
        <StaleBanner feed={feed} />
      </div>
      {live ? (
        <main class={stale ? "board stale" : "board"}>
          <Attention
            alarms={alarms}
            status={live.status}
            stale={stale}
            onDevices={showDevices}
            onCircuits={showTroubledCircuits}
            onNeeds={showTroubledNeeds}
            onDispatch={openDispatch}
          />
          <Figures live={live} />
          <TrendPanel samples={feed.samples} nowMs={live.timeMs} score={live.score} spanSeconds={spanSeconds} onSpan={setSpanSeconds} />
          <ActionPanel live={live} controls={controls} onOpen={openDispatch} />
          {live.status.needs && (
            <NeedPanel totals={live.status.needs} nowMs={live.timeMs} query={needQuery} onQuery={setNeedQuery} controls={controls} />
          )}
          {live.status.circuits && (
            <CircuitPanel
              totals={live.status.circuits}
              query={circuitQuery}
              onQuery={setCircuitQuery}
              onDevices={(circuit) => showDevices({ circuit })}
              controls={controls}
            />
          )}
          <MeshPanel mesh={live.mesh} status={live.status} chosen={deviceQuery.agent} onChoose={(agent) => showDevices({ agent })} />
          <DevicePanel query={deviceQuery} onQuery={setDeviceQuery} hasCircuits={live.status.circuits !== undefined} controls={controls} />
          <HistoryPanel shownId={shownId} onOpen={openDispatch} controls={controls} />
          <DispatchPanel id={shownId} onFollow={openedId === null ? null : () => setOpenedId(null)} controls={controls} />
        </main>
      ) : (
        <main class="waiting">Connecting to the dispatcher…</main>
      )}
      <footer class="colophon">
        NNNMesh {version} · Times in {Intl.DateTimeFormat().resolvedOptions().timeZone} · <a href="licences.txt">Licences</a>
      </footer>
    </>
  );
}
