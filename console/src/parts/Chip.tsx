import { Icon } from "./Icon";

/** The name that a list is narrowed to. A click widens it again. */
export function Chip({ name, onClear }: { name: string; onClear: () => void }) {
  return (
    <button type="button" class="chip" aria-label={`Stop showing only ${name}`} onClick={onClear}>
      <bdi class="name">{name}</bdi> <Icon name="cross" size={12} />
    </button>
  );
}
