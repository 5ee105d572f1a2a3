import { useMemo, useRef, useState } from "preact/hooks";
import type { MeshStatus } from "../api/messages";
import type { MeshPicture } from "../api/views";
import { count } from "../parts/format";
import { Panel } from "../parts/Panel";
import { useSize } from "../parts/useSize";
import { describe, nameOf } from "./describe";
import { chord, grid, ring } from "./layout";
import { Legend } from "./Legend";
import { NodeShape } from "./NodeShape";

const steps: Partial<Record<string, number>> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };
const letterWidth = 6.4;

interface Props {
  mesh: MeshPicture;
  status: MeshStatus;
  chosen: string;
  onChoose: (agent: string) => void;
}

/** Keeps both ends, since names in a fleet tend to differ in their last letters. */
function shortened(name: string, width: number): string {
  const letters = Array.from(name);
  const half = Math.floor(width / letterWidth / 2);
  return letters.length <= 2 * half + 1 ? name : `${letters.slice(0, half).join("")}…${letters.slice(-half).join("")}`;
}

function hintOf({ nodes, links, grouped, linksLeftOut }: MeshPicture): string {
  if (grouped) {
    return "Each dial is a group of agents, and shows the share that is on. Links are left out.";
  }

  const dials = nodes.some((node) => node.marks.length < node.devices) ? "Each dial is an agent, and shows the share that is on. " : "";
  const down = links.some((link) => !link.working) ? " Dashed ones are down." : "";
  const carried = links.some((link) => link.carried) ? " Dotted ones go through the dispatcher." : "";
  return `${dials}${linksLeftOut ? "Only some links are drawn." : "Lines join neighbours."}${down}${carried}`;
}

export function MeshPanel({ mesh, status, chosen, onChoose }: Props) {
  const holder = useRef<HTMLDivElement>(null);
  const size = useSize(holder);
  const [pointed, setPointed] = useState<number | null>(null);
  const { nodes, links, grouped } = mesh;
  const largestRadius = nodes.every((node) => node.devices <= 1) ? 17 : nodes.length <= 6 ? 38 : 28;
  const { places, radius, labelWidth } = useMemo(
    () => (grouped ? grid(nodes.length, size) : ring(nodes.length, size, largestRadius)),
    [grouped, nodes.length, size, largestRadius],
  );

  const choose = (index: number) => {
    const node = nodes[index];
    if (node?.agents === 1) {
      onChoose(node.name === chosen ? "" : node.name);
    }
  };

  // The picture is one stop for Tab; the arrow keys go from node to node.
  const onKeyDown = (event: KeyboardEvent, index: number) => {
    const step = steps[event.key];
    if (step) {
      event.preventDefault();
      holder.current?.querySelectorAll<SVGElement>(".node")[(index + step + nodes.length) % nodes.length]?.focus();
    } else if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      choose(index);
    }
  };

  const isPointed = (link: { from: number; to: number }) => link.from === pointed || link.to === pointed;
  const carriedNote = status.carriedLinkCount > 0 ? ` · ${count(status.carriedLinkCount, "carried link")}` : "";
  const pointedNode = pointed === null ? undefined : nodes[pointed];
  return (
    <Panel
      id="mesh"
      title="Mesh"
      note={`${count(status.liveAgentCount)} of ${count(status.agentCount, "agent")} · ${count(status.devices.count, "device")}${carriedNote}`}
    >
      <div class="picture" ref={holder}>
        <svg width={size.width} height={size.height} role="group" aria-label="Agents and their links">
          {links
            .toSorted((one, other) => Number(isPointed(one)) - Number(isPointed(other)))
            .map(({ from, to, working, carried }) => (
              <path
                key={`${from} ${to}`}
                class={`link ${!working ? "down" : isPointed({ from, to }) ? "pointed" : ""} ${carried ? "carried" : ""}`}
                d={chord(places[from], places[to], size)}
              />
            ))}
          {nodes.map((node, index) => {
            const { x = 0, y = 0 } = places[index] ?? {};
            return (
              <g
                key={node.name}
                class="node"
                transform={`translate(${x} ${y})`}
                role={node.agents === 1 ? "button" : "img"}
                aria-label={`${nameOf(node)}: ${describe(node)}`}
                aria-pressed={node.agents === 1 ? node.name === chosen : undefined}
                tabindex={index === (pointedNode ? pointed : 0) ? 0 : -1}
                onClick={() => choose(index)}
                onKeyDown={(event) => onKeyDown(event, index)}
                onFocus={() => setPointed(index)}
                onBlur={() => setPointed(null)}
                onPointerEnter={() => setPointed(index)}
                onPointerLeave={() => setPointed(null)}
              >
                <circle class="halo" r={radius + 3} />
                <NodeShape node={node} radius={radius} />
                {labelWidth > 0 && (
                  <text class="label" y={y < size.height / 2 - 1 ? -radius - 12 : radius + 13}>
                    {shortened(nameOf(node), labelWidth)}
                  </text>
                )}
              </g>
            );
          })}
        </svg>
      </div>
      <p class="caption note">
        {pointedNode ? (
          <>
            <bdi>{nameOf(pointedNode)}</bdi> {describe(pointedNode)}
          </>
        ) : (
          hintOf(mesh)
        )}
      </p>
      <Legend devices={status.devices} />
    </Panel>
  );
}
