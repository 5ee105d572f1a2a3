import type { Stage } from "../api/messages";
import { aligned, powerChange } from "../parts/format";

const kindNames = { STAGE_KIND_SURVEY: "Survey", STAGE_KIND_ANNEAL: "Anneal", STAGE_KIND_POLISH: "Polish" };

// The gap shrinks by orders of magnitude, so the bars are logarithmic, down to this share of the final cost.
const finestShare = 1e-5;

/** Each stage's bar runs from its bound to its cost, around a line at the final cost. */
export function StageTable({ stages }: { stages: Stage[] }) {
  const { cost: finalCost = 0, price: finalPrice = 0 } = stages.at(-1) ?? {};
  const distances = stages.flatMap((stage) => [stage.cost - finalCost, finalCost - stage.lowerBound]);
  const widest = Math.max(...distances.filter(Number.isFinite), Number.MIN_VALUE);
  const finest = finestShare * (Math.abs(finalCost) || widest);
  const reach = (distance: number) => {
    const share = Number.isFinite(distance) ? Math.log1p(Math.max(0, distance) / finest) / Math.log1p(widest / finest) : 1;
    return `${50 - 50 * (share || 0)}%`;
  };
  const retried = stages.some((stage) => stage.attempt > 1);
  return (
    <div class="stages" role="region" aria-label="Stages" tabIndex={0}>
      <table>
        <thead>
          <tr>
            <th>Stage</th>
            <th class="number">Price</th>
            <th class="number">Mismatch</th>
            <th class="number">Bound</th>
            <th class="closing">Gap, log scale</th>
            <th class="number">Cost</th>
          </tr>
        </thead>
        <tbody>
          {stages.map((stage, index) => (
            <tr key={index}>
              <th scope="row">
                <span class="ordinal">{retried ? `${stage.attempt}.${stage.number}` : stage.number}</span> {kindNames[stage.kind]}
              </th>
              <td class="number">{aligned(stage.price, finalPrice, 4)}</td>
              <td class="number">{powerChange(stage.mismatchKw)}</td>
              <td class="number">{aligned(stage.lowerBound, finalCost, 6)}</td>
              <td class="closing">
                <div>
                  <i style={{ left: reach(finalCost - stage.lowerBound), right: reach(stage.cost - finalCost) }} />
                </div>
              </td>
              <td class="number">{aligned(stage.cost, finalCost, 6)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
