const outlines = {
  alarm: "M8 2 14.5 13.5H1.5ZM8 6.5v3M8 11.5v.01",
  warning: "M8 1.5 14.5 8 8 14.5 1.5 8ZM8 5.25v3.25M8 10.75v.01",
  info: "M8 1.75a6.25 6.25 0 1 0 0 12.5 6.25 6.25 0 0 0 0-12.5ZM8 7.5V11M8 5.25v.01",
  check: "m3 8.5 3.25 3.25L13 4.75",
  cross: "m4 4 8 8M12 4l-8 8",
  lock: "M3.75 7.25h8.5v6h-8.5ZM5.5 7.25v-2a2.5 2.5 0 0 1 5 0v2",
  pin: "M5 2.5h6M6 2.5v4L4 9.75h8L10 6.5v-4M8 9.75V14",
  barred: "M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11ZM4.2 11.8l7.6-7.6",
  up: "M8 13V3M4 7l4-4 4 4",
  down: "M8 3v10M4 9l4 4 4-4",
  left: "M10 3.5 5.5 8l4.5 4.5",
  right: "M6 3.5 10.5 8 6 12.5",
  clock: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2ZM8 5v3l2 1.5",
  eye: "M1.5 8S4 3.75 8 3.75 14.5 8 14.5 8 12 12.25 8 12.25 1.5 8 1.5 8ZM8 6.5a1.5 1.5 0 1 0 0 3 1.5 1.5 0 0 0 0-3Z",
  theme:
    "M8 5.25a2.75 2.75 0 1 0 0 5.5 2.75 2.75 0 0 0 0-5.5ZM8 1.5v1M8 13.5v1M1.5 8h1M13.5 8h1M3.4 3.4l.7.7M11.9 11.9l.7.7M3.4 12.6l.7-.7M11.9 4.1l.7-.7",
};

export type IconName = keyof typeof outlines;

/** Always beside words that say the same, so screen readers skip it. Inside a picture it is centred on `x` and `y`. */
export function Icon({ name, size = 16, x = 0, y = 0 }: { name: IconName; size?: number; x?: number; y?: number }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" x={x - size / 2} y={y - size / 2} width={size} height={size} aria-hidden="true">
      <path d={outlines[name]} />
    </svg>
  );
}
