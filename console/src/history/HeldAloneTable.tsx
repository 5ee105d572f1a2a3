import type { HeldAlone } from "../api/messages";
import { count, moment } from "../parts/format";

/** The page lists only the first switches; the tool has the rest. */
const mostRows = 50;

export function HeldAloneTable({ alone }: { alone: HeldAlone }) {
  const switchCount = Number(alone.switchCount);
  return (
    <>
      <p class="note" id="held-alone">
        From {moment(alone.startTime)} to {moment(alone.endTime)}, {count(alone.agentCount, "agent")} held this target with no dispatcher.
        Switches made: {count(switchCount)}.
      </p>
      {alone.switches.length > 0 && (
        <table aria-label="Switches made with no dispatcher">
          <thead>
            <tr>
              <th scope="col">Time</th>
              <th scope="col">Device</th>
              <th scope="col">State</th>
              <th scope="col">Cause</th>
            </tr>
          </thead>
          <tbody>
            {alone.switches.slice(0, mostRows).map((made, index) => (
              <tr key={index}>
                <td>{moment(made.time)}</td>
                <th scope="row">
                  <bdi>{made.deviceId}</bdi>
                </th>
                <td>{made.on ? "On" : "Off"}</td>
                <td>{String(made.cause).replace("SWITCH_CAUSE_", "").toLowerCase()}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </>
  );
}
