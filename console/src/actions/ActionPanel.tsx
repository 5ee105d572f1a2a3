import { useRef, useState } from "preact/hooks";
import { explain, read, send, withQuery } from "../api/client";
import type { DispatchRecord } from "../api/messages";
import type { Live, ParsedTarget } from "../api/views";
import type { Controls } from "../app/controls";
import { Fault } from "../parts/Fault";
import { Panel } from "../parts/Panel";
import { DispatchDialog } from "./DispatchDialog";
import { ReachBar } from "./ReachBar";
import { ReleaseDialog } from "./ReleaseDialog";
import { Result } from "./Result";

interface Props {
  live: Live;
  controls: Controls;
  onOpen: (id: string) => void;
}

export function ActionPanel({ live, controls, onOpen }: Props) {
  const field = useRef<HTMLInputElement>(null);
  const resultAtMs = useRef(0);
  const [text, setText] = useState("");
  const [fault, setFault] = useState<string | null>(null);
  const [busy, setBusy] = useState(false);
  const [result, setResult] = useState<DispatchRecord | string | null>(null);
  const [asked, setAsked] = useState<number | "release" | null>(null);
  const barred = controls.barred !== null;

  // The dispatcher reads the text, so the page takes exactly the forms that the command line does.
  const withTarget = async (act: (targetKw: number) => Promise<void> | void) => {
    if (busy) {
      return;
    }

    setBusy(true);
    try {
      const parsed = await read<ParsedTarget>(withQuery("target", { text }));
      setFault(parsed.fault);
      await (parsed.fault === null ? act(parsed.targetKw) : field.current?.focus());
    } catch (error) {
      setFault(explain(error));
    } finally {
      setBusy(false);
    }
  };
  const finish = (outcome: DispatchRecord | string) => {
    resultAtMs.current = typeof outcome === "string" ? live.timeMs : Date.parse(outcome.createTime);
    setResult(outcome);
    controls.refresh();
  };
  const preview = (event: Event) => {
    event.preventDefault();
    void withTarget(async (targetKw) => finish(await send<DispatchRecord>("dispatches", { targetKw, dryRun: true })));
  };
  const edit = (typed: string) => {
    setText(typed);
    setFault(null);
    setResult(null);
  };

  // The box shows the operator's own last result, until a newer dispatch has the fleet.
  const previewed = typeof result === "object" && result?.settings.dryRun ? result : undefined;
  const standing = live.status.underCommand ? live.status.lastDispatch : undefined;
  const overtaken = standing !== undefined && Date.parse(standing.createTime) > resultAtMs.current;
  const shown = previewed ?? (overtaken ? standing : result) ?? standing ?? "The fleet follows no target.";
  const release = (
    <button type="button" disabled={barred} onClick={() => setAsked("release")}>
      Release fleet…
    </button>
  );
  return (
    <Panel id="actions" title="Set a target" tools={release}>
      <ReachBar live={live} targetKw={(previewed ?? standing)?.settings.targetKw} />
      <form onSubmit={preview} aria-busy={busy}>
        <input
          ref={field}
          aria-label="Target"
          value={text}
          onInput={(event) => edit(event.currentTarget.value)}
          placeholder="250, 1.5MW, 800W"
          autocomplete="off"
          spellcheck={false}
          maxLength={64}
          readOnly={barred}
          aria-invalid={fault !== null}
          aria-describedby="target-fault"
        />
        <button disabled={barred}>Preview</button>
        <button type="button" class="primary" disabled={barred} onClick={() => void withTarget(setAsked)}>
          Dispatch…
        </button>
      </form>
      <Fault id="target-fault" text={fault} />
      {!fault && <p class="hint note">{controls.barred ?? "A bare number is in kW. A preview switches nothing."}</p>}
      <div class="result" role="status" aria-live={result || busy ? "polite" : "off"}>
        {busy ? "Working…" : typeof shown === "string" ? shown : <Result record={shown} onOpen={onOpen} />}
      </div>
      {typeof asked === "number" && (
        <DispatchDialog
          targetKw={asked}
          preview={previewed}
          live={live}
          barred={controls.barred}
          onDone={finish}
          onClose={() => setAsked(null)}
        />
      )}
      {asked === "release" && (
        <ReleaseDialog status={live.status} barred={controls.barred} onDone={finish} onClose={() => setAsked(null)} />
      )}
    </Panel>
  );
}
