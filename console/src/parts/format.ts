const none = "–";
const formats = new Map<string, Intl.NumberFormat>();

function formatted(value: number, options: Intl.NumberFormatOptions): string {
  const key = JSON.stringify(options);
  const format = formats.get(key) ?? new Intl.NumberFormat("en", { signDisplay: "negative", ...options });
  formats.set(key, format);
  return format.format(value).replaceAll("-", "−").replace("E", "e");
}

// Protobuf's JSON spells an infinite number as a string, which this turns away too.
function isFigure(value: unknown): value is number {
  return Number.isFinite(value);
}

/** At least `digits` significant digits, and never a rounded whole part. */
export function figure(value: number | null | undefined, digits = 4): string {
  if (!isFigure(value)) {
    return none;
  }

  const size = Math.abs(value);
  return size !== 0 && (size < 1e-4 || size >= 1e12)
    ? formatted(value, { notation: "scientific", maximumSignificantDigits: 3 })
    : formatted(value, size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

/** For a column: the decimals suit `scale`, so that the points line up. A far larger value does without them. */
export function aligned(value: number | null | undefined, scale: number, digits = 5): string {
  const wholeDigits = isFigure(scale) && scale !== 0 ? Math.floor(Math.log10(Math.abs(scale))) + 1 : 1;
  const decimals = Math.max(0, digits - wholeDigits);
  return isFigure(value) && Math.abs(value) < Math.min(1e12, 10 ** (wholeDigits + 3)) && decimals <= 8
    ? formatted(value, { minimumFractionDigits: decimals, maximumFractionDigits: decimals })
    : figure(value);
}

/** The same steps as the command line. */
export function powerUnit(powerKw: number): { name: string; kw: number } {
  const size = Math.abs(powerKw);
  return size >= 1e7 ? { name: "GW", kw: 1e6 } : size >= 1e4 ? { name: "MW", kw: 1e3 } : { name: "kW", kw: 1 };
}

/** Sums of doubles leave a residue far below any meter's reach. */
export function withoutResidue(powerKw: number): number {
  return Math.abs(powerKw) < 1e-6 ? 0 : powerKw;
}

export function power(powerKw: number | null | undefined, digits = 5): string {
  if (!isFigure(powerKw)) {
    return none;
  }

  const unit = powerUnit(powerKw);
  return `${figure(withoutResidue(powerKw) / unit.kw, digits)}\u00a0${unit.name}`;
}

export function powerChange(powerKw: number): string {
  return `${withoutResidue(powerKw) > 0 ? "+" : ""}${power(powerKw, Math.abs(powerKw) < 1 ? 2 : 3)}`;
}

export function percent(fraction: number): string {
  return isFigure(fraction) ? `${figure(fraction * 100, 2)}%` : none;
}

export function count(value: number, noun?: string): string {
  return formatted(value, {}) + (noun ? ` ${noun}${value === 1 ? "" : "s"}` : "");
}

export function duration(seconds: number): string {
  if (seconds < 1) {
    return `${figure(seconds * 1000, 2)} ms`;
  }

  return seconds < 120 ? `${figure(seconds, 2)} s` : seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

const timeOfDay = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });
const dayOfYear = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });

export function clock(time: number | string): string {
  return timeOfDay.format(new Date(time));
}

/** The time of day, with the date unless it is today. */
export function moment(time: number | string): string {
  const date = new Date(time);
  return date.toDateString() === new Date().toDateString() ? clock(time) : `${dayOfYear.format(date)} ${clock(time)}`;
}
