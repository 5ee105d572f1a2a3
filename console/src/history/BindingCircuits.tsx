import type { CircuitUse } from "../api/messages";
import { count, figure, power } from "../parts/format";
import { Tag } from "../parts/Tag";

const mostShown = 5;

/** The circuits that a dispatch exceeds, and then those where a higher limit would save most. */
export function BindingCircuits({ circuits }: { circuits: CircuitUse[] }) {
  return (
    <div class="binding">
      <table>
        <thead>
          <tr>
            <th>Binding circuit</th>
            <th class="number">Load</th>
            <th class="number">Limit</th>
            <th class="number" title="What a kW more on the limit would save">
              Worth per kW
            </th>
          </tr>
        </thead>
        <tbody>
          {circuits.slice(0, mostShown).map(({ id, loadKw, limitKw, worthPerKw, exceeded }) => (
            <tr key={id}>
              <th scope="row" title={id}>
                <bdi class="name">{id}</bdi> {exceeded && <Tag tone="alarm" icon="alarm" text="Exceeded" />}
              </th>
              <td class="number">{power(loadKw, 4)}</td>
              <td class="number">{power(limitKw, 4)}</td>
              <td class="number">{figure(worthPerKw)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {circuits.length > mostShown && (
        <p class="note">
          And {count(circuits.length - mostShown)} more, which <code>nnnmesh history ID --json</code> lists.
        </p>
      )}
    </div>
  );
}
