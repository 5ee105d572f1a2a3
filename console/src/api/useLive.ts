import { useEffect, useRef, useState } from "preact/hooks";
import { appendSamples, markGap } from "../trend/samples";
import { read, Refusal, withQuery } from "./client";
import { repeat } from "./usePoll";
import type { Live, Sample } from "./views";

const staleAfterMs = 4_000;

export interface Feed {
  live?: Live;
  samples: Sample[];
  /** How old the figures are, once they can no longer be trusted. */
  staleSeconds: number | null;
  /** Why the dispatcher gives none, if it has said so, as a standby does. */
  refusal?: string;
}

/** Follows the dispatcher once a second, and keeps trying when it is lost. */
export function useLive(spanSeconds: number, revision: number, onSignedOut: () => void): Feed {
  const [feed, setFeed] = useState<{ live?: Live; samples: Sample[]; heardAtMs: number; failed: boolean; refusal?: string }>(() => ({
    samples: [],
    heardAtMs: Date.now(),
    failed: false,
  }));
  const newestMs = useRef(0);
  useEffect(
    () =>
      repeat(1_000, async (isCurrent) => {
        try {
          const live = await read<Live>(withQuery("live", { afterMs: newestMs.current, spanSeconds }));
          if (isCurrent()) {
            newestMs.current = live.samples.at(-1)?.timeMs ?? newestMs.current;
            setFeed((last) => ({ live, samples: appendSamples(last.samples, live.samples), heardAtMs: Date.now(), failed: false }));
          }
        } catch (error) {
          if (error instanceof Refusal && error.status === 401) {
            onSignedOut();
          } else if (isCurrent()) {
            // Whichever dispatcher answers next sends all that it has.
            newestMs.current = 0;
            const refusal = error instanceof Refusal ? error.message : undefined;
            setFeed((last) => ({ ...last, samples: markGap(last.samples, last.live?.timeMs ?? 0), failed: true, refusal }));
          }
        }
      }),
    [spanSeconds, revision, onSignedOut],
  );

  // A request that hangs changes no state, so the age needs a clock of its own.
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = window.setInterval(() => setTick((tick) => tick + 1), 1_000);
    return () => window.clearInterval(timer);
  }, []);

  // Browsers slow a hidden tab's timers, so there only a failure counts.
  const ageMs = Date.now() - feed.heardAtMs;
  const stale = feed.failed || (!document.hidden && ageMs > staleAfterMs);
  return { live: feed.live, samples: feed.samples, staleSeconds: stale ? Math.round(ageMs / 1000) : null, refusal: feed.refusal };
}
