import type { Feed } from "../api/useLive";
import type { Alarm } from "../overview/alarms";
import { clock, count, duration, moment } from "../parts/format";
import { Icon } from "../parts/Icon";
import { reveal } from "../parts/Panel";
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

/** Stays in sight when the alarms themselves have scrolled away. */
export function AlarmCount({ alarms }: { alarms: Alarm[] }) {
  const tone = alarms[0]?.tone;
  return (
    tone && (
      <button type="button" class="link" aria-label={`Go to ${count(alarms.length, "alarm")}`} onClick={() => reveal("attention")}>
        <Tag tone={tone} icon={tone} text={count(alarms.length, "alarm")} />
      </button>
    )
  );
}

export function StaleBanner({ feed: { live, staleSeconds, refusal } }: { feed: Feed }) {
  return (
    staleSeconds !== null && (
      <div id="stale" class="stale-banner">
        <Icon name="alarm" size={20} />
        <p role="alert">
          <b>{refusal ?? "Lost the dispatcher."}</b> {live && `These figures are from ${moment(live.timeMs)} and may be wrong now.`}
        </p>
        <span>Reconnecting, {duration(Math.max(1, staleSeconds))} so far</span>
      </div>
    )
  );
}
