// Runs scripted chargers. Each line of standard input is a command, and gets one line of JSON in reply.
import { createInterface } from "node:readline";
import { Charger, type ChargerOptions } from "./charger.js";

interface Command extends ChargerOptions {
  action: "add" | "plug" | "fill" | "unplug" | "fault" | "mend" | "reconnect" | "reboot" | "send" | "look" | "total";
  text: string;
}

const chargers = new Map<string, Charger>();
let peakWatts = 0;

function watts(): number {
  return [...chargers.values()].reduce((sum, charger) => sum + (charger.isDrawing ? charger.options.watts : 0), 0);
}

function view(charger: Charger): object {
  const { status, isConnected, isDrawing, limit, switches, calls, boots, refusal, transactionId } = charger;
  const unit = charger.profile?.chargingSchedule.chargingRateUnit;
  return { status, isConnected, isDrawing, limit, unit, switches, calls, boots, refusal, transactionId };
}

async function run(command: Command): Promise<object> {
  if (command.action === "total") {
    return { watts: watts(), peakWatts, violations: [...chargers.values()].flatMap((charger) => charger.violations) };
  }

  const charger = chargers.get(command.identity) ?? new Charger(command, () => (peakWatts = Math.max(peakWatts, watts())));
  chargers.set(command.identity, charger);
  switch (command.action) {
    case "plug":
      charger.setCar("hungry");
      break;
    case "fill":
      charger.setCar("full");
      break;
    case "unplug":
      charger.setCar("none");
      break;
    case "fault":
    case "mend":
      charger.setFaulted(command.action === "fault");
      break;
    case "reconnect":
    case "reboot":
      await charger.reconnect(command.action === "reboot");
      break;
    case "send":
      charger.sendRaw(command.text);
      break;
    default:
      break;
  }

  return view(charger);
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(await run(JSON.parse(line) as Command)));
}

process.exit();
