import type { Feed } from "../api/useLive";
import { clock, duration, moment } from "../parts/format";
import { Icon } from "../parts/Icon";
import { Tag } from "../parts/Tag";

export function ConnectionState({ feed: { live, staleSeconds } }: { feed: Feed }) {
  return (
    <span id="connection" class="connection">
      {staleSeconds !== null ? (
        <Tag tone="alarm" icon="cross" text="Stale" />
      ) : (
        live && (
          <>
            <i class="lamp on" /> <b>Live</b> <time>{clock(live.timeMs)}</time>
          </>
        )
      )}
    </span>
  );
}

export function StaleBanner({ feed: { live, staleSeconds } }: { feed: Feed }) {
  return (
    staleSeconds !== null && (
      <div id="stale" class="stale-banner">
        <Icon name="alarm" size={20} />
        <p role="alert">
          <b>Lost the dispatcher.</b> {live && `These figures are from ${moment(live.timeMs)} and may be wrong now.`}
        </p>
        <span>Reconnecting, {duration(Math.max(1, staleSeconds))} so far</span>
      </div>
    )
  );
}
