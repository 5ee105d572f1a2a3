import uPlot from "uplot";
import { clock, figure, powerUnit } from "../parts/format";

const font = '11px "Inter Console", system-ui, sans-serif';

/** A canvas cannot read CSS variables, so each colour is resolved through the holder whenever it is drawn. */
function colour(holder: HTMLElement, variable: string): () => string {
  return () => {
    holder.style.outlineColor = `var(${variable})`;
    return getComputedStyle(holder).outlineColor;
  };
}

function powerLabels(_: uPlot, splits: number[]): string[] {
  const unit = powerUnit(Math.max(...splits.map(Math.abs)));
  return splits.map((powerKw) => `${figure(powerKw / unit.kw, 6)} ${unit.name}`);
}

function paddedRange(_: uPlot, least: number | null, most: number | null): [number, number] {
  const [low, high] = [least ?? 0, most ?? 0];
  const margin = (high - low) * 0.12 || Math.abs(high) * 0.1 || 1;
  return [low >= 0 ? Math.max(0, low - margin) : low - margin, high + margin];
}

export function createPlot(holder: HTMLElement, onCursor: (index: number | null) => void): uPlot {
  const axis = { font, stroke: colour(holder, "--muted"), ticks: { show: false } };
  const line = { paths: uPlot.paths.stepped?.({ align: 1 }), points: { show: false } };
  const timeLabels = (_: uPlot, splits: number[]) => splits.map((seconds) => clock(seconds * 1000).slice(0, 5));
  const options: uPlot.Options = {
    width: holder.clientWidth,
    height: holder.clientHeight,
    padding: [8, 12, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
    scales: { x: { time: false, auto: false }, y: { range: paddedRange } },
    axes: [
      { ...axis, size: 26, space: 56, incrs: [60, 120, 300, 600, 900, 1800], grid: { show: false }, values: timeLabels },
      { ...axis, size: 66, space: 36, grid: { stroke: colour(holder, "--line"), width: 1 }, values: powerLabels },
    ],
    series: [
      {},
      { ...line, stroke: colour(holder, "--accent"), fill: colour(holder, "--accent-wash"), width: 2 },
      // The thin target goes on top, or a fleet that follows it exactly would hide it.
      { ...line, stroke: colour(holder, "--text"), width: 1.25, dash: [4, 4] },
    ],
    hooks: { setCursor: [(plot) => onCursor(plot.cursor.idx ?? null)] },
  };
  return new uPlot(options, [[], [], []], holder);
}
