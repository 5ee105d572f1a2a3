import type { DispatchRecord } from "../api/messages";
import { costParts } from "../history/costs";
import { verdictOf } from "../history/verdict";
import { Facts } from "../parts/Facts";
import { clock, count, figure, power } from "../parts/format";
import { realPower } from "../parts/realPower";
import { Tag } from "../parts/Tag";

/** What came of a preview or a dispatch. */
export function Result({ record, onOpen }: { record: DispatchRecord; onOpen: (id: string) => void }) {
  const { outcome, delivery, settings } = record;
  const range = outcome && delivery && realPower(delivery, outcome.powerKw);
  return (
    <>
      <p class="headline">
        <Tag {...verdictOf(record)} />
        <span>
          {power(settings.targetKw)} at {clock(record.createTime)}
        </span>
        <button type="button" class="link" onClick={() => onOpen(record.id)}>
          Stages
        </button>
      </p>
      {outcome && delivery ? (
        <Facts
          facts={{
            [settings.dryRun ? "Would deliver" : "Power"]: power(outcome.powerKw),
            ...(range && { Really: range }),
            [settings.dryRun ? "Would switch" : "Switched"]: count(delivery.switchCount, "device"),
            Cost: figure(outcome.cost, 5),
            ...costParts(record),
          }}
        />
      ) : (
        record.reason
      )}
    </>
  );
}
