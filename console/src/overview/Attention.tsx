import type { DeviceFilter, MeshStatus } from "../api/messages";
import { count } from "../parts/format";
import { Icon } from "../parts/Icon";
import type { Alarm } from "./alarms";

interface Props {
  alarms: Alarm[];
  status: MeshStatus;
  stale: boolean;
  onDevices: (query: { filter: DeviceFilter }) => void;
  onCircuits: () => void;
  onNeeds: () => void;
  onDispatch: (id: string) => void;
}

export function Attention({ alarms, status, stale, onDevices, onCircuits, onNeeds, onDispatch }: Props) {
  return (
    <section id="attention" aria-label="Needs attention" aria-live="polite" tabIndex={-1}>
      {alarms.length === 0 && (
        <p class="notice calm">
          <Icon name={stale ? "info" : "check"} />
          <span>
            <b>{stale ? "Alarms are unknown" : "Nothing needs attention"}</b>
            {stale
              ? "There were none when the dispatcher was last heard."
              : `${count(status.agentCount, "agent")} connected, no relay at fault.`}
          </span>
        </p>
      )}
      {alarms.map(({ key, tone, title, names = [], total = 0, detail, filter, aboutCircuits, aboutNeeds, dispatchId }) => (
        <p key={key} class={`notice ${tone}`}>
          <Icon name={tone} size={18} />
          <span>
            <b>{title}</b>
            {names.map((name, index) => (
              <span key={name}>
                <bdi class="name">{name}</bdi>
                {index < names.length - 1 ? ", " : total > names.length ? ` and ${count(total - names.length)} more. ` : ". "}
              </span>
            ))}
            {detail}
          </span>
          {filter && (
            <button type="button" onClick={() => onDevices({ filter })}>
              Show devices
            </button>
          )}
          {aboutCircuits && (
            <button type="button" onClick={onCircuits}>
              Show circuits
            </button>
          )}
          {aboutNeeds && (
            <button type="button" onClick={onNeeds}>
              Show needs
            </button>
          )}
          {dispatchId && (
            <button type="button" onClick={() => onDispatch(dispatchId)}>
              Open it
            </button>
          )}
        </p>
      ))}
    </section>
  );
}
