import type { ComponentChildren } from "preact";
import type { MeshStatus } from "../api/messages";
import type { Live } from "../api/views";
import { costParts } from "../history/costs";
import { count, aligned, duration, figure, moment, percent, power, powerChange, powerUnit, withoutResidue } from "../parts/format";
import { Icon, type IconName } from "../parts/Icon";
import { realPower } from "../parts/realPower";
import { reachOf } from "./reach";

interface FigureProps {
  id: string;
  label: string;
  icon?: IconName;
  value: string;
  unit?: string;
  children: ComponentChildren;
}

function Figure({ id, label, icon, value, unit, children }: FigureProps) {
  return (
    <div id={id} class="figure">
      <dt>
        {label}
        {icon && <Icon name={icon} size={13} />}
      </dt>
      <dd class="value">
        {value}
        {unit && <small> {unit}</small>}
      </dd>
      <dd class="note">{children}</dd>
    </div>
  );
}

// Only agents know whether they follow a dispatch, and those out of reach may well go on with it.
function whyNoTarget({ lastDispatch, liveAgentCount, released }: MeshStatus): string {
  return !lastDispatch ? "No dispatch yet" : liveAgentCount === 0 && !released ? "No agent is in reach" : "The fleet is released";
}

/** How long needs and stores let the fleet keep a power. */
function lasting(seconds: number | undefined): string {
  return seconds === undefined ? "Lasts a day or more" : seconds < 10 ? "Lasts under 10 s" : `Lasts about ${duration(seconds)}`;
}

export function Figures({ live: { status, deliveredKw } }: { live: Live }) {
  const { devices, lastDispatch, needs } = status;
  const last = status.underCommand ? lastDispatch : undefined;
  const outcome = last?.outcome;
  const costs = last && costParts(last);
  const { leastKw, mostKw } = reachOf(devices);

  // One unit and one number of decimals for all four powers, so that they compare at a glance.
  const scaleKw = Math.max(Math.abs(leastKw), Math.abs(mostKw));
  const unit = powerUnit(scaleKw);
  const shown = (powerKw: number) => ({ value: aligned(powerKw / unit.kw, scaleKw / unit.kw, 4), unit: unit.name });
  const missKw = last && withoutResidue(deliveredKw - last.settings.targetKw);
  const range = realPower(devices, deliveredKw);
  const deliveredNotes = [
    range !== null && `Really ${range}`,
    range === null && missKw !== undefined && (missKw === 0 ? "On target" : `${powerChange(missKw)} from target`),
    devices.missingCount > 0 && `${power(devices.assumedPowerKw, 3)} assumed`,
    devices.measuredPowerKw !== undefined && `${power(devices.measuredPowerKw, 4)} measured`,
  ].filter(Boolean);

  return (
    <dl class="figures panel">
      <Figure id="target" label="Target" {...(last ? shown(last.settings.targetKw) : { value: "None" })}>
        {status.hold ? `Kept until ${moment(status.hold.endTime)}` : last ? `Set at ${moment(last.createTime)}` : whyNoTarget(status)}
        {status.hold && <div>{`${count(status.hold.keeperCount)} of ${count(status.agentCount, "agent")} would keep it alone`}</div>}
      </Figure>
      <Figure id="delivered" label="Delivered" {...shown(deliveredKw)}>
        {deliveredNotes.join(" · ") || "The devices that are on"}
        {needs && <div>{lasting(needs.presentHoldSeconds)}</div>}
      </Figure>
      <Figure id="room-up" label="Room up" icon="up" {...shown(devices.roomUpKw)}>
        Up to {power(mostKw, 4)}
        {needs && <div>{lasting(needs.upHoldSeconds)}</div>}
      </Figure>
      <Figure id="room-down" label="Room down" icon="down" {...shown(devices.roomDownKw)}>
        Down to {power(leastKw, 4)}
        {needs && <div>{lasting(needs.downHoldSeconds)}</div>}
      </Figure>
      <Figure id="cost" label="Cost" value={figure(outcome?.cost, 5)}>
        {outcome ? `Lower bound ${figure(outcome.lowerBound, 5)}` : "Known after a dispatch"}
        {costs && <div>{`Money ${costs.Money}, urgency ${costs.Urgency}`}</div>}
      </Figure>
      <Figure id="gap" label="Proven gap" value={outcome && outcome.gap >= 0 ? percent(outcome.optimal ? 0 : outcome.gap) : "–"}>
        {!outcome
          ? "Known after a dispatch"
          : outcome.optimal
            ? "Proved optimal"
            : outcome.gap < 0
              ? "No proof: the bound is above the cost"
              : "At most this far from optimal"}
      </Figure>
    </dl>
  );
}
