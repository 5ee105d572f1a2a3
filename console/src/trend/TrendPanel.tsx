import { useEffect, useRef, useState } from "preact/hooks";
import type uPlot from "uplot";
import type { Sample, Score } from "../api/views";
import { clock, power } from "../parts/format";
import { Panel } from "../parts/Panel";
import { useSize } from "../parts/useSize";
import { createPlot } from "./plot";
import { columns } from "./samples";

const spans = [
  { seconds: 300, label: "5 min" },
  { seconds: 900, label: "15 min" },
  { seconds: 3600, label: "1 h" },
];

interface Props {
  samples: Sample[];
  nowMs: number;
  score: Score | null;
  spanSeconds: number;
  onSpan: (seconds: number) => void;
}

export function TrendPanel({ samples, nowMs, score, spanSeconds, onSpan }: Props) {
  const holder = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const size = useSize(holder);
  const [cursor, setCursor] = useState<number | null>(null);
  const fromMs = nowMs - spanSeconds * 1000;
  const [times, targets, powers] = columns(samples, fromMs, nowMs);

  useEffect(() => {
    plot.current = holder.current && createPlot(holder.current, setCursor);
    return () => plot.current?.destroy();
  }, []);
  useEffect(() => plot.current?.setSize(size), [size]);
  useEffect(() => {
    plot.current?.setData([times, powers, targets], false);
    plot.current?.setScale("x", { min: fromMs / 1000, max: nowMs / 1000 });
  });

  const shown = cursor ?? times.length - 1;
  const tools = (
    <div class="segments" role="group" aria-label="Time shown">
      {spans.map(({ seconds, label }) => (
        <button key={seconds} type="button" aria-pressed={seconds === spanSeconds} onClick={() => onSpan(seconds)}>
          {label}
        </button>
      ))}
    </div>
  );
  return (
    <Panel id="trend" title="Power" tools={tools}>
      <div class="trend-key">
        <span>
          <i class="swatch target" /> Target <b>{power(targets[shown])}</b>
        </span>
        <span>
          <i class="swatch delivered" /> Delivered <b>{power(powers[shown])}</b>
        </span>
        {cursor !== null && <span>at {clock((times[cursor] ?? 0) * 1000)}</span>}
        <RunningScore score={score} />
      </div>
      <div class="plot" ref={holder} role="img" aria-label={`Target and delivered power over the last ${spanSeconds / 60} minutes`} />
    </Panel>
  );
}

function RunningScore({ score }: { score: Score | null }) {
  if (!score) {
    return <span class="score">No score until the target moves</span>;
  }

  return (
    <span class="score" title={`PJM-style, over the time shown: base ${power(score.baseKw)}, range ${power(score.rangeKw)}`}>
      Score <b>{score.score.toFixed(3)}</b> Precision <b>{score.precision.toFixed(3)}</b>
    </span>
  );
}
