import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { explain } from "../api/client";
import { Fault } from "./Fault";

interface Props {
  title: ComponentChildren;
  verb: string;
  /** Why the action cannot be taken now. */
  barred: string | null;
  danger?: boolean;
  action: () => Promise<void>;
  onClose: () => void;
  children: ComponentChildren;
}

/** Asks before anything switches. Cancel has the focus, so that a stray Enter does nothing. */
export function Confirm({ title, verb, barred, danger, action, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const [busy, setBusy] = useState(false);
  const [fault, setFault] = useState<string | null>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);

  const confirm = async () => {
    setBusy(true);
    setFault(null);
    try {
      await action();
      dialog.current?.close();
    } catch (error) {
      setFault(
        explain(error, "The dispatcher did not answer, so this may or may not have happened. Check the figures once they are live."),
      );
    } finally {
      setBusy(false);
    }
  };

  return (
    <dialog ref={dialog} aria-labelledby="confirm-title" onClose={onClose} onCancel={(event) => busy && event.preventDefault()}>
      <h2 id="confirm-title">{title}</h2>
      {children}
      <Fault text={fault ?? barred} />
      <footer>
        <button type="button" autofocus disabled={busy} onClick={() => dialog.current?.close()}>
          Cancel
        </button>
        <button type="button" class={danger ? "danger" : "primary"} disabled={busy || barred !== null} onClick={() => void confirm()}>
          {busy ? "Working…" : verb}
        </button>
      </footer>
    </dialog>
  );
}
