import { useEffect, useState } from "preact/hooks";
import { read } from "./client";

/** Calls `step` until the returned function is called: never two at once, and straight away when the tab is shown again. */
export function repeat(intervalMs: number, step: (isCurrent: () => boolean) => Promise<void>): () => void {
  let timer: number | undefined;
  let stopped = false;
  const run = () => {
    window.clearTimeout(timer);
    timer = undefined;
    void step(() => !stopped).finally(() => {
      timer = stopped ? undefined : window.setTimeout(run, intervalMs);
    });
  };
  const wake = () => {
    if (!document.hidden && timer !== undefined) {
      run();
    }
  };

  run();
  document.addEventListener("visibilitychange", wake);
  return () => {
    stopped = true;
    window.clearTimeout(timer);
    document.removeEventListener("visibilitychange", wake);
  };
}

interface Polled<T> {
  data?: T;
  error?: unknown;
}

/** Reads `path` every two seconds, and at once when it or `revision` changes. The last answer stays while the path is null. */
export function usePoll<T>(path: string | null, revision: number): Polled<T> {
  const [result, setResult] = useState<Polled<T>>({});
  useEffect(() => {
    if (path === null) {
      return undefined;
    }

    return repeat(2_000, async (isCurrent) => {
      const next = await read<T>(path).then(
        (data) => ({ data, error: undefined }),
        (error: unknown) => ({ error }),
      );
      if (isCurrent()) {
        setResult((last) => ({ ...last, ...next }));
      }
    });
  }, [path, revision]);
  return result;
}
