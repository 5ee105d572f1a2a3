import { send } from "../api/client";
import type { DeviceStatus } from "../api/messages";
import type { Controls } from "../app/controls";
import { Confirm } from "../parts/Confirm";

export function ClearFaultDialog({ device, controls, onClose }: { device: DeviceStatus; controls: Controls; onClose: () => void }) {
  const clear = async () => {
    await send("cleared-faults", { id: device.id });
    controls.refresh();
  };

  const title = (
    <>
      Clear the fault of <bdi>{device.id}</bdi>?
    </>
  );
  const cause =
    device.relayFault === "RELAY_FAULT_WELDED" ? "Power flowed although its relay was off." : "Its relay's protection opened it.";
  return (
    <Confirm title={title} verb="Clear fault" danger barred={controls.barred} action={clear} onClose={onClose}>
      <p>{cause} Clear the fault only once somebody has seen to the cause. The device may then switch on at once.</p>
    </Confirm>
  );
}
