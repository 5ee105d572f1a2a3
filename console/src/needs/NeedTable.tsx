import type { NeedStatus, StoreStatus, WindowStatus } from "../api/messages";
import { duration, figure, moment } from "../parts/format";
import { Tag } from "../parts/Tag";
import { amountText, placeOf, sharesOf, tagsOf } from "./progress";

const percent = (share: number) => `${100 * share}%`;
const minute = (time: string) => moment(time).slice(0, -3);

export function NeedTable({ needs, nowMs }: { needs: NeedStatus[]; nowMs: number }) {
  return (
    <table>
      <thead>
        <tr>
          <th class="device">Device</th>
          <th>Progress</th>
          <th class="when">When</th>
        </tr>
      </thead>
      <tbody>
        {needs.map((need) => (
          <tr key={need.id}>
            <th scope="row">
              <div class="branch">
                <bdi>{need.id}</bdi>
                {tagsOf(need).map((tag) => (
                  <Tag key={tag.text} {...tag} />
                ))}
              </div>
            </th>
            {need.store ? (
              <StoreCells store={need.store} />
            ) : need.window && need.state !== "NEED_STATE_NONE" ? (
              <WindowCells need={need} window={need.window} nowMs={nowMs} />
            ) : (
              <td colSpan={2} class="note">
                {!need.answered ? "Its agent did not answer." : need.window ? "This window was cleared." : "No window is left."}
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function WindowCells({ need, window, nowMs }: { need: NeedStatus; window: WindowStatus; nowMs: number }) {
  const shares = sharesOf(window);
  const isShort = need.state === "NEED_STATE_SHORT";
  const latest = need.state === "NEED_STATE_WAITING" && !need.atRisk && window.latestStartTime;
  const remark = Date.parse(window.startTime) > nowMs ? `opens ${minute(window.startTime)}` : latest && `starts by ${minute(latest)}`;
  return (
    <>
      <td>
        <div class="need-bar">
          <span aria-hidden="true">
            <i class="done" style={{ width: percent(shares.done) }} />
            {isShort && <i class="lost" style={{ width: percent(1 - shares.reachable) }} />}
          </span>
          <b>
            {amountText(window.done)} of {amountText(window.amount)}
            {isShort && `, at most ${amountText(window.reachable)}`}
          </b>
        </div>
      </td>
      <td class="when">
        By {minute(window.endTime)} {remark && <span class="note">{remark}</span>}
      </td>
    </>
  );
}

function StoreCells({ store }: { store: StoreStatus }) {
  const { low, high, reading } = store;
  const age = duration(Math.max(1, store.readingAgeSeconds));
  return (
    <>
      <td>
        <div class="need-bar">
          <span aria-hidden="true">
            <i class="band" style={{ left: percent(placeOf(store, low)), right: percent(1 - placeOf(store, high)) }} />
            {reading !== undefined && <i class="reading" style={{ left: percent(placeOf(store, reading)) }} />}
          </span>
          <b>
            {reading === undefined ? "No reading" : figure(reading)}, for {figure(low)} to {figure(high)}
          </b>
        </div>
      </td>
      <td class="when note">{reading === undefined || store.stale ? `Silent for ${age}` : `Read ${age} ago`}</td>
    </>
  );
}
