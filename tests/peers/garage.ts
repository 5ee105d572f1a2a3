// Plays a utility and eight chargers for examples/garage-event. It ends when the event's report has come.
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { Charger } from "./charger.js";

const [chargerPort, utilityPort, eventPath] = process.argv.slice(2);
const carWatts = 7400;
const carsBeforeEvent = 4;
const patienceMs = 180_000;
const startedAtMs = Date.now();
const events: unknown[] = [];
let peakCars = 0;

function say(news: string): void {
  console.log(`${((Date.now() - startedAtMs) / 1000).toFixed(1).padStart(5)} s  ${news}`);
}

function kilowatts(cars: number): string {
  return `${((cars * carWatts) / 1000).toFixed(1)} kW`;
}

function noteSwitch(): void {
  const cars = chargers.filter((charger) => charger.isDrawing).length;
  peakCars = Math.max(peakCars, cars);
  say(`${chargers.map((charger) => (charger.isDrawing ? "#" : ".")).join("")}  ${kilowatts(cars)}`);
  if (cars >= carsBeforeEvent && events.length === 0) {
    events.push(JSON.parse(readFileSync(eventPath, "utf8")));
    say("The utility publishes its event.");
  }
}

async function answer(request: IncomingMessage): Promise<unknown> {
  const url = new URL(request.url ?? "", "http://127.0.0.1");
  if (request.method === "POST") {
    const report = JSON.parse(await text(request)) as { resources: [{ intervals: { payloads: [{ values: [number] }] }[] }] };
    const means = report.resources[0].intervals.map((interval) => `${interval.payloads[0].values[0].toFixed(1)} kW`);
    say(`The utility gets its report: ${means.join(", ")}. The most that ever flowed was ${kilowatts(peakCars)}.`);
    setTimeout(() => process.exit(), 200);
    return report;
  }

  const lists: Record<string, unknown[] | undefined> = { "/programs": [{ id: "1", programName: "peak" }], "/events": events };
  return (lists[url.pathname] ?? []).slice(Number(url.searchParams.get("skip")));
}

const chargers = Array.from({ length: 8 }, (_, bay) => {
  const options = { identity: `CP-${bay + 1}`, url: `ws://127.0.0.1:${chargerPort}`, watts: carWatts, quirks: [] };
  return new Charger(options, noteSwitch);
});

// Each car comes once the agent has paused its charger, so that it waits for room.
setInterval(() => {
  chargers.filter((charger) => charger.limit === 0 && charger.car === "none").forEach((charger) => charger.setCar("hungry"));
}, 200);

createServer((request, response) => {
  void answer(request).then((body) => response.setHeader("Content-Type", "application/json").end(JSON.stringify(body)));
}).listen(Number(utilityPort), "127.0.0.1");

setTimeout(() => {
  say("No report came.");
  process.exit(1);
}, patienceMs);
