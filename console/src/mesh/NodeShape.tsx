import type { DeviceStatus } from "../api/messages";
import type { MeshNode } from "../api/views";
import { conditionsOf, stateOf } from "../devices/conditions";
import { Icon, type IconName } from "../parts/Icon";

const smallestMarkRadius = 6;

/** One device: filled when on, hollow when off, with the sign of its gravest condition. */
function Mark({ device, radius, x = 0, y = 0 }: { device: DeviceStatus; radius: number; x?: number; y?: number }) {
  const [condition] = conditionsOf(device);
  return (
    <g class={`mark ${stateOf(device)} ${condition?.tone ?? ""}`}>
      <circle cx={x} cy={y} r={radius} />
      {condition && <Icon name={condition.icon} size={Math.min(18, radius * 1.4)} x={x} y={y} />}
    </g>
  );
}

/** Many devices: the arc is the share that is on, and badges stand for the conditions among them. */
function Dial({ node, radius }: { node: MeshNode; radius: number }) {
  const share = (100 * node.on) / Math.max(1, node.devices);
  const thickness = Math.max(3, radius * 0.17);
  const badges: [boolean, IconName, string][] = [
    [node.lostAgents > 0, "cross", "alarm"],
    [node.faulty > 0, "alarm", "alarm"],
    [node.overridden > 0, "pin", ""],
    [node.locked > 0, "lock", ""],
  ];
  const present = badges.filter(([shown]) => shown).slice(0, radius < 20 ? 1 : 4);
  const badgeRadius = Math.min(9, radius * 0.6);
  return (
    <g class="dial">
      <circle class="rim" r={radius - thickness / 2} stroke-width={thickness} />
      <circle class="arc" r={radius - thickness / 2} stroke-width={thickness} pathLength={100} stroke-dasharray={`${share} 100`} />
      {radius >= 18 && <text>{Math.round(share)}%</text>}
      {present.map(([, icon, tone], index) => {
        const angle = -0.7 + (index * 2.1 * badgeRadius) / radius;
        const [x, y] = radius < 18 ? [0, 0] : [radius * Math.cos(angle), radius * Math.sin(angle)];
        return (
          <g key={icon} class={`mark badge ${tone}`}>
            <circle cx={x} cy={y} r={badgeRadius} />
            <Icon name={icon} size={badgeRadius * 1.4} x={x} y={y} />
          </g>
        );
      })}
    </g>
  );
}

export function NodeShape({ node, radius }: { node: MeshNode; radius: number }) {
  if (node.lostAgents === node.agents) {
    return (
      <g class="mark unknown alarm">
        <circle r={radius} />
        <Icon name="cross" size={Math.min(22, radius * 1.4)} />
      </g>
    );
  }

  const [first] = node.marks;
  if (first && node.devices === 1) {
    return <Mark device={first} radius={radius} />;
  }

  const columns = Math.ceil(Math.sqrt(node.marks.length));
  const rows = Math.ceil(node.marks.length / columns);
  const cell = (radius * 1.44) / columns;
  if (!first || cell * 0.42 < smallestMarkRadius) {
    return <Dial node={node} radius={radius} />;
  }

  return (
    <>
      <circle class="host" r={radius} />
      {node.marks.map((device, index) => (
        <Mark
          key={device.id}
          device={device}
          radius={cell * 0.42}
          x={((index % columns) - (columns - 1) / 2) * cell}
          y={(Math.floor(index / columns) - (rows - 1) / 2) * cell}
        />
      ))}
    </>
  );
}
