import { RPCClient } from "ocpp-rpc";

/** Ways in which real chargers have been reported to differ. */
export type Quirk =
  | "needs-replug-after-stop"
  | "zero-ends-transaction"
  | "one-timestamp"
  | "dated-1970"
  | "silent-on-connect"
  | "meter-as-object"
  | "samples-as-numbers"
  | "odd-samples"
  | "register-only"
  | "reboots-on-measurands"
  | "no-profiles"
  | "takes-watts";

export interface ChargerOptions {
  identity: string;
  url: string;
  watts: number;
  password?: string;
  authority?: string;
  quirks: Quirk[];
}

interface Profile {
  chargingProfileId: number;
  chargingSchedule: { chargingRateUnit: string; chargingSchedulePeriod: [{ limit: number }] };
}

interface Params {
  id?: number;
  key?: string;
  transactionId?: number;
  requestedMessage?: string;
  csChargingProfiles: Profile;
}

const sampleEveryMs = 1000;
const rawId = "raw";

/** A charger with one connector. ocpp-rpc frames and checks all that it sends and gets; this is only its behaviour. */
export class Charger {
  /** Each change in whether power flows. */
  readonly switches: boolean[] = [];
  /** The calls that it has had, but for the questions. */
  readonly calls: string[] = [];
  /** What strict mode has refused. */
  readonly violations: string[] = [];
  boots = 0;
  profile?: Profile;
  status = "Available";
  transactionId?: number;
  car: "none" | "hungry" | "full" = "none";
  isFaulted = false;
  refusal?: string;

  private readonly client: RPCClient;
  private mustBoot = true;
  private isStarting = false;
  private hasEnded = false;
  private wasStopped = false;
  private meterWh = 0;
  private clockMs = Date.now();

  constructor(
    readonly options: ChargerOptions,
    private readonly onSwitch: () => void,
  ) {
    const settings = {
      endpoint: options.url,
      identity: options.identity,
      password: options.password,
      protocols: ["ocpp1.6"],
      strictMode: true,
      wsOpts: { ca: options.authority },
      backoff: { initialDelay: 50, maxDelay: 300, factor: 2, randomisationFactor: 0.25 },
    };
    this.client = new RPCClient(settings as unknown as ConstructorParameters<typeof RPCClient>[0]);
    this.client.on("strictValidationFailure", (failure: { method: string; error: Error }) =>
      this.violations.push(`${failure.method}: ${failure.error.message}`),
    );
    this.client.on("open", () => void this.greet());
    this.client.on("close", () => setTimeout(() => this.connect(), 100));
    this.client.handle(({ method, params }) => Promise.resolve(this.answer(method ?? "", params as unknown as Params)));
    setInterval(() => this.isDrawing && this.sendMeter(), sampleEveryMs);
    this.connect();
  }

  get isConnected(): boolean {
    return this.client.state === RPCClient.OPEN;
  }

  get isDrawing(): boolean {
    return this.status === "Charging";
  }

  get limit(): number | undefined {
    return this.profile?.chargingSchedule.chargingSchedulePeriod[0].limit;
  }

  setCar(car: Charger["car"]): void {
    const isNew = this.car === "none";
    this.car = car;
    if (car === "none") {
      this.end("EVDisconnected");
      this.hasEnded = this.wasStopped = false;
    }

    this.update();
    if (isNew && car !== "none") {
      void this.start();
    }
  }

  setFaulted(isFaulted: boolean): void {
    this.isFaulted = isFaulted;
    this.update();
  }

  /** A reboot loses the profile. */
  async reconnect(reboots: boolean): Promise<void> {
    await this.client.close({ force: true });
    this.mustBoot = reboots;
    this.profile = reboots ? undefined : this.profile;
    this.update();
  }

  sendRaw(text: string): void {
    this.client.sendRaw(text);
  }

  private has(quirk: Quirk): boolean {
    return this.options.quirks.includes(quirk);
  }

  private connect(): void {
    this.client.connect().catch((error: unknown) => (this.refusal = String((error as { code?: unknown }).code)));
  }

  private async greet(): Promise<void> {
    if (this.mustBoot && !this.has("silent-on-connect")) {
      this.mustBoot = false;
      this.boots++;
      await this.call("BootNotification", { chargePointVendor: "test", chargePointModel: "scripted" });
      this.sendStatus();
    }
  }

  private async call(action: string, params: object): Promise<{ transactionId?: number }> {
    try {
      return this.isConnected ? ((await this.client.call(action, params)) as { transactionId?: number }) : {};
    } catch {
      return {};
    }
  }

  private answer(action: string, params: Params): object {
    if (action !== "TriggerMessage" && action !== "GetConfiguration") {
      this.calls.push(action);
    }

    const then = (next: () => void, status = "Accepted") => {
      setImmediate(next);
      return { status };
    };
    switch (action) {
      case "GetConfiguration":
        return this.configuration();
      case "ChangeConfiguration":
        return then(
          () => this.has("reboots-on-measurands") && params.key === "MeterValuesSampledData" && void this.reconnect(true),
        );
      case "TriggerMessage":
        return then(() => (params.requestedMessage === "MeterValues" ? this.sendMeter() : this.sendStatus()));
      case "SetChargingProfile":
        return this.has("no-profiles") ? { status: "NotSupported" } : then(() => this.setProfile(params.csChargingProfiles));
      case "ClearChargingProfile":
        return params.id === this.profile?.chargingProfileId ? then(() => this.setProfile(undefined)) : { status: "Unknown" };
      case "RemoteStartTransaction":
        return this.wasStopped && this.has("needs-replug-after-stop") ? { status: "Rejected" } : then(() => void this.start());
      case "RemoteStopTransaction":
        this.wasStopped = true;
        return params.transactionId === this.transactionId ? then(() => this.end("Remote")) : { status: "Rejected" };
      default:
        throw new Error(`Unexpected ${action}`);
    }
  }

  private configuration(): object {
    const values = {
      ChargingScheduleAllowedChargingRateUnit: this.has("takes-watts") ? "W" : "Current",
      ChargeProfileMaxStackLevel: "8",
      MeterValuesSampledData: "Energy.Active.Import.Register",
      MeterValueSampleInterval: "60",
    };
    return { configurationKey: Object.entries(values).map(([key, value]) => ({ key, value, readonly: false })) };
  }

  private setProfile(profile: Profile | undefined): void {
    this.profile = profile;
    this.update();
  }

  private async start(): Promise<void> {
    if (!this.isStarting && this.transactionId === undefined) {
      this.isStarting = true;
      const started = await this.call("StartTransaction", {
        connectorId: 1,
        idTag: "tag",
        meterStart: 0,
        timestamp: this.stamp(),
      });
      this.isStarting = this.hasEnded = false;
      this.transactionId = this.car === "none" ? undefined : (started.transactionId ?? -1);
      this.update();
    }
  }

  private end(reason: string): void {
    const { transactionId } = this;
    if (transactionId !== undefined) {
      this.transactionId = undefined;
      this.hasEnded = true;
      this.update();
      void this.call("StopTransaction", { transactionId, meterStop: Math.round(this.meterWh), timestamp: this.stamp(), reason });
    }
  }

  private update(): void {
    if (this.limit === 0 && this.has("zero-ends-transaction")) {
      this.end("Other");
    }

    const status = this.trueStatus();
    if (status !== this.status) {
      const wasDrawing = this.isDrawing;
      this.status = status;
      if (this.isDrawing !== wasDrawing) {
        this.switches.push(this.isDrawing);
        this.onSwitch();
      }

      this.sendStatus();
    }
  }

  private trueStatus(): string {
    if (this.isFaulted || this.car === "none") {
      return this.isFaulted ? "Faulted" : "Available";
    }

    if (this.transactionId === undefined) {
      return this.hasEnded ? "Finishing" : "Preparing";
    }

    if (this.limit === 0) {
      return "SuspendedEVSE";
    }

    return this.car === "full" ? "SuspendedEV" : "Charging";
  }

  private stamp(): string {
    if (this.has("dated-1970")) {
      return "1970-01-01T00:00:00Z";
    }

    return this.has("one-timestamp") ? "2026-01-01T12:00:00Z" : new Date().toISOString();
  }

  private sendStatus(): void {
    const errorCode = this.isFaulted ? "GroundFailure" : "NoError";
    void this.call("StatusNotification", { connectorId: 1, errorCode, status: this.status, timestamp: this.stamp() });
  }

  /** Its meter's clock gains ten seconds with each sample, so that a test need not wait for the register to move. */
  private sendMeter(): void {
    const watts = this.isDrawing ? this.options.watts : 0;
    this.clockMs += 10_000;
    this.meterWh += watts / 360;
    const figure = (value: number) => (this.has("samples-as-numbers") ? value : value.toFixed(3));
    const phases = ["L1", "L2", "L3"].map((phase) => ({
      value: figure(watts / 3000),
      measurand: "Power.Active.Import",
      unit: "kW",
      phase,
    }));
    const hertz = this.has("odd-samples") ? [{ value: "50", measurand: "Frequency", unit: "Hz" }] : [];
    const sampledValue = [{ value: figure(this.meterWh) }, ...hertz, ...(this.has("register-only") ? [] : phases)];
    const value = { timestamp: new Date(this.clockMs).toISOString(), sampledValue };
    const values = this.has("odd-samples") ? [value, { ...value, sampledValue: [] }] : [value];
    const params = {
      connectorId: 1,
      transactionId: this.transactionId,
      meterValue: this.has("meter-as-object") ? value : values,
    };

    // Strict mode would not let these out.
    if (!this.has("meter-as-object") && !this.has("samples-as-numbers") && !this.has("odd-samples")) {
      void this.call("MeterValues", JSON.parse(JSON.stringify(params)) as object);
    } else if (this.isConnected) {
      this.sendRaw(JSON.stringify([2, rawId, "MeterValues", params]));
    }
  }
}
